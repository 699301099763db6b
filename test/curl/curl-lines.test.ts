// The curl lines that reports print, run by the installed curl.
import { exec } from 'node:child_process'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { curlCommand } from '../../src/contract/curl.js'
import { LIBRARY, startLibrary, TOKEN } from '../contract/library-server.js'
import { fileOf, reported } from '../contract/reports.js'

// With only PATH set, curl finds no proxy and no settings of the user's.
const shell = (line) => promisify(exec)(line, { env: { PATH: process.env.PATH } })

test.each([
  ['text that a shell would expand', Buffer.from(`{"a":"it's $HOME \`id\` \\\\ é"}`)],
  ['text that curl would take for a file', Buffer.from('@notes.txt')],
  ['lines that start with a dash', Buffer.from('--boundary\r\n100% \\n\r\n')],
  ['every byte', Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))],
])('curl sends %s unchanged, from one line', async (_name, body) => {
  let received
  const server = createServer(async (request, response) => {
    received = { method: request.method, url: request.url, headers: request.headers, body: await buffer(request) }
    response.end()
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close())
  const path = "/a/../b?filter[name]={x}&q='"
  const headers = { 'x-note': `it's "$x"`, 'x-empty': '' }

  const line = curlCommand({ method: 'PUT', url: `http://127.0.0.1:${server.address().port}${path}`, headers, body })
  await shell(line)

  expect(line).not.toMatch(/[\r\n]/)
  expect(received).toMatchObject({ method: 'PUT', url: path, headers, body })
  expect(received.headers['content-type']).toBeUndefined()
})

test("a failure's curl line reproduces it", async () => {
  const { url } = await startLibrary(['acceptsBadBody'])
  const { findings } = await reported([
    'test',
    fileOf(LIBRARY),
    '--target',
    url,
    '--write',
    '-H',
    `Authorization: Bearer ${TOKEN}`,
  ])

  const { stdout } = await shell(`${findings[0].curl} -s -w ' %{http_code}'`)

  expect(findings[0].curl).toContain('"pages":0')
  expect(stdout).toMatch(/ 201$/)
})
