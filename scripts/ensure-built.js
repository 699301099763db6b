// Lets `npm start` and `npm test` work in a fresh clone: installs and builds, but only what is out of date.
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { stdio: 'inherit', shell: true })
  if (status !== 0) process.exit(1)
}

// The build's own tools would fail on such a Node, with a message that does not name the cause.
if (!process.features.require_module) {
  const { engines } = JSON.parse(readFileSync('package.json', 'utf8'))
  console.error(`error: Specimen cannot be built with Node ${process.version}. Use Node ${engines.node}.`)
  process.exit(2)
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) npm('ci --include=dev')

const sources = ['tsconfig.json', 'src', ...readdirSync('src', { recursive: true }).map((name) => join('src', name))]
if (sources.some((path) => modified(path) > modified('dist/.built'))) npm('run build')
