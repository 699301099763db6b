import { execFile, execFileSync } from 'node:child_process'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { curlCommand, shellQuote } from '../../src/contract/curl.js'

test('a shell reads a quoted word back as it was', () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'a \'"$`\\!*?~#;&|<>(){}[]=\né') }), {
    seed: 1,
    numRuns: 300,
  })
  const printed = execFileSync('sh', ['-c', `printf '%s\\0' ${texts.map(shellQuote).join(' ')}`], { encoding: 'utf8' })
  expect(printed.split('\0').slice(0, -1)).toEqual(texts)
})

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
  await promisify(execFile)('sh', ['-c', line], { env: { PATH: process.env.PATH } })

  expect(line).not.toMatch(/[\r\n]/)
  expect(received).toMatchObject({ method: 'PUT', url: path, headers, body })
  expect(received.headers['content-type']).toBeUndefined()
})
