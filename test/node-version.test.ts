// With this flag, Node cannot require an ES module, as Node 22.11 cannot.
import { spawnSync } from 'node:child_process'
import { subset } from 'semver'
import { expect, test } from 'vitest'
import { ROOT, SHOP } from './support/command.js'
import { page } from './support/docs.js'

const { engines } = JSON.parse(page('package.json'))
const oldNode = (...args) =>
  spawnSync(process.execPath, ['--no-experimental-require-module', ...args], {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 30_000,
  })

test.for([
  ['the command', ['dist/cli/main.js', 'mock', SHOP, '--port', '0']],
  ['`npm start`', ['scripts/ensure-built.js']],
])('on an older Node, %s names the versions to use, in one line', ([, args]) => {
  const { status, stdout, stderr } = oldNode(...args)

  expect([status, stdout]).toEqual([2, ''])
  expect(stderr).toMatch(/^error: .*\n$/)
  expect(stderr).toContain(`Use Node ${engines.node}.`)
})

test('on an older Node, the library says so as it is imported', () => {
  const { stdout } = oldNode('-e', "import('specimen-mock').catch((error) => console.log(error.diagnostic.code))")

  expect(stdout).toBe('unsupported-node\n')
})

test('every dependency supports each version of Node that `engines` allows', () => {
  const unsupported = Object.entries(JSON.parse(page('package-lock.json')).packages).filter(
    ([, entry]) => !entry.dev && !subset(engines.node, entry.engines?.node ?? '*'),
  )

  expect(unsupported.map(([path]) => path)).toEqual([])
})
