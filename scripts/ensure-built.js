// Lets `npm start` and `npm test` work in a fresh clone: installs and builds, but only what is out of date.
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { stdio: 'inherit', shell: true })
  if (status !== 0) process.exit(1)
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) npm('ci --include=dev')

const sources = ['tsconfig.json', 'src', ...readdirSync('src', { recursive: true }).map((name) => join('src', name))]
if (sources.some((path) => modified(path) > modified('dist/.built'))) npm('run build')
