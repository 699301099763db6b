import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folder, serve } from '../support/command.js'
import { send } from '../support/mock.js'
import { FAULTS, LIBRARY, startLibrary, TOKEN } from './library-server.js'
import { fileOf, readReport, reported } from './reports.js'

const ALL = Object.keys(FAULTS)
const kindsOf = (findings) => [...new Set(findings.map(({ group, code, at }) => [group, code, at].join(' ')))].sort()
const kinds = (faults) => faults.map((fault) => fault.join(' ')).sort()

const testLibrary = (url) =>
  reported(['test', fileOf(LIBRARY), '--target', url, '--write', '-H', `Authorization: Bearer ${TOKEN}`])

async function browseThroughProxy(url) {
  const file = join(folder(), 'report.json')
  const proxy = await serve(['proxy', fileOf(LIBRARY), url, '--report', `json:${file}`])
  const headers = { authorization: `Bearer ${TOKEN}` }
  const answers = [await send(proxy.url, '/books', { json: { title: 'Emma', pages: 474 } })]
  for (const path of ['/books', '/books/730001', '/hours', '/about', '/stats', '/me'])
    answers.push(await send(proxy.url, path, { headers }))
  answers.push(await send(proxy.url, '/books/730001', { method: 'DELETE' }))
  proxy.child.kill('SIGTERM')
  const flagged = answers.filter((answer) => answer.headers['sl-violations']).length
  return { flagged, code: await proxy.exited, ...readReport(file) }
}

test('test finds all ten faults, and nothing else', async () => {
  const { code, findings, stdout, report } = await testLibrary((await startLibrary(ALL)).url)

  expect(ALL).toHaveLength(10)
  expect(kindsOf(findings)).toEqual(kinds(Object.values(FAULTS)))
  expect(code).toBe(1)
  expect(stdout).toContain('error at /response/body/loans: Response body property loans must be integer, but got "12".')
  expect(stdout).toContain("-H 'authorization: Bearer [redacted]'")
  expect(stdout + JSON.stringify(report)).not.toContain(TOKEN)
})

test('test reports nothing once they are mended, and deletes only what it created', async () => {
  const library = await startLibrary()
  const { code, findings, report } = await testLibrary(library.url)

  expect({ code, findings }).toEqual({ code: 0, findings: [] })
  expect(report.coverage.operations).toEqual({ covered: 8, total: 8, percent: 100 })
  expect(library.received).toContain('DELETE /books/730002 204')
  expect(library.books.has(730_001)).toBe(true)
})

test('proxy flags the seven that show in a response', async () => {
  const { code, findings, flagged } = await browseThroughProxy((await startLibrary(ALL)).url)

  expect(kindsOf(findings)).toEqual(kinds(Object.values(FAULTS).filter(([, , at]) => at.startsWith('/response'))))
  expect({ code, flagged }).toEqual({ code: 1, flagged: 7 })
})

test('proxy flags nothing once they are mended', async () => {
  expect(await browseThroughProxy((await startLibrary()).url)).toMatchObject({ code: 0, flagged: 0, findings: [] })
})
