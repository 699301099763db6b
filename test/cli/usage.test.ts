// A newcomer's mistakes each get a remedy, and the output goes where its reader expects it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { folder, run, serve, SHOP } from '../support/command.js'
import { send } from '../support/mock.js'

test.for([
  ['mock', 'For example: specimen mock api.yaml\n"specimen mock --help" lists the flags.'],
  ['test api.yaml http://127.0.0.1:8080', 'For example: specimen test api.yaml --target http://localhost:8080/v1\n'],
  ['proxy api.yaml', 'For example: specimen proxy api.yaml http://localhost:8080\n'],
  ['mock api.yaml 8080', 'For a port, write --port 8080.'],
  ['mock api.yaml --run npm test', 'Put the whole command in quotes'],
  ['serve api.yaml', 'run "specimen mock api.yaml"'],
  ['push api.yaml --project a/b --to 127.0.0.1:4010', 'Give an http or https address with no path'],
])('specimen %s', async ([line, remedy]) => {
  expect(await run(line.split(' '), { cwd: folder() })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(remedy),
  })
})

test('-h without an address shows the help', async () => {
  expect(await run(['mock', '-h'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Usage: specimen mock') })
})

test('on every address, the link to the console is one that a browser opens', async () => {
  const { url, output } = await serve(['mock', SHOP, '-h', '0.0.0.0'])
  const [, address] = /The console is at (\S+)/.exec(output.stdout)

  expect(address).toBe(`http://127.0.0.1:${new URL(url).port}/_specimen/`)
  expect((await send(address, '/')).status).toBe(200)
})

test('an extension that names no format gets JSON, and a warning', async () => {
  const file = join(folder(), 'data.xlsx')
  const { code, stderr } = await run(['generate', '--body', '{"const":1}', '-o', file])

  expect([code, readFileSync(file, 'utf8')]).toEqual([0, '1\n'])
  expect(stderr).toContain('No format has the extension .xlsx')
})

describe('mock --run', () => {
  const runMock = (...flags) => run(['mock', SHOP, '-p', '0', '--run', ...flags])

  test('leaves standard output to a JSON report', async () => {
    const { stdout, stderr } = await runMock('echo green', '--report', 'json')

    expect(JSON.parse(stdout).ok).toBe(true)
    expect(stderr).toMatch(/is listening on .*\ngreen/)
  })

  test('says so when the command never called the mock', async () => {
    const call = `"${process.execPath}" -e "fetch(process.env.SPECIMEN_URL + '/products')"`

    expect((await runMock('echo green')).stdout).toContain('No request arrived.')
    expect((await runMock(call)).stdout).toMatch(/1 request: .*\nCoverage/)
  })
})
