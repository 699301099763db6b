import { randomBytes } from 'node:crypto'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { eventually, run, serve } from '../support/command.js'
import { api, json, listener, NO_CONTENT, object, send } from '../support/mock.js'
import { closedPort, fileOf, sendJson } from './reports.js'

const PET = object({ name: { type: 'string' } })
const PETS = api(
  {
    '/pet': {
      get: { responses: { 200: json(PET, { example: { name: 'Mocked' } }) } },
      post: { requestBody: json(PET), responses: NO_CONTENT },
    },
    '/secret': {
      get: {
        security: [{ token: [] }],
        parameters: [{ name: 'n', in: 'query', required: true }],
        responses: NO_CONTENT,
      },
    },
    '/file': {
      get: { responses: { 200: { content: { 'application/octet-stream': {}, 'application/xml': { schema: PET } } } } },
    },
    '/lines': { get: { responses: { 200: { content: { 'application/x-ndjson': { itemSchema: PET } } } } } },
  },
  { components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } } },
)

async function proxyTo(url, ...flags) {
  const proxy = await serve(['proxy', fileOf(PETS), url, ...flags])
  const ask = (path, request) => send(proxy.url, path, request)
  return { ...proxy, send: ask, journal: async () => (await ask('/_specimen/requests')).json }
}
const proxyFor = async (respond, ...flags) => proxyTo((await listener(respond)).url, ...flags)
const violationsOf = ({ headers }) => JSON.parse(headers['sl-violations'] ?? '[]')

test('binary bytes, cookies and odd headers come back untouched', async () => {
  const bytes = randomBytes(3_000_000)
  const cookies = ['a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT', 'b=2']
  const own = { 'content-type': 'application/octet-stream', 'set-cookie': cookies, 'x-name': 'caf\xe9 \xe2\x82\xac' }
  const proxy = await proxyFor((_request, response) =>
    response.writeHead(200, { ...own, connection: 'x-hop', 'x-hop': '1' }).end(bytes),
  )

  const answer = await proxy.send('/file')

  expect(answer.bytes.equals(bytes)).toBe(true)
  expect(answer.headers).toMatchObject(own)
  expect(Object.keys(answer.headers).filter((name) => /x-hop|violations|unchecked/.test(name))).toEqual([])
})

test('compressed bodies pass as they are in both directions, and are still checked', async () => {
  const wire = gzipSync('{ "name": 5 }')
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' }
  let received
  const server = createServer(async (request, response) => {
    received = { url: request.url, host: request.headers.host, body: await buffer(request) }
    response.writeHead(request.method === 'GET' ? 200 : 204, headers).end(wire)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close())
  const host = `127.0.0.1:${server.address().port}`
  const proxy = await proxyTo(`http://${host}/base/`)

  const got = await proxy.send('/pet')
  const posted = await proxy.send('/pet?a=%7e+b', { headers, body: wire })

  expect(got).toMatchObject({ bytes: wire, headers })
  expect(received).toEqual({ url: '/base/pet?a=%7e+b', host, body: wire })
  expect([got, posted].flatMap(violationsOf).map(({ location }) => location.join())).toEqual([
    'response,body,name',
    'request,body,name',
  ])
  expect((await proxy.journal())[0]).toMatchObject({ source: 'upstream', response: { body: { name: 5 } } })
})

test.each([
  ['/lines', 'application/x-ndjson', '{"name":"a"}\n', '{"name":2}\n'],
  ['/pet', 'application/json', '{"name":', '2}'],
])('%s is streamed before it ends, and checked in the journal afterwards', async (path, type, first, last) => {
  let upstream
  const proxy = await proxyFor((_request, response) =>
    (upstream = response).writeHead(200, { 'content-type': type }).write(first),
  )

  const response = await fetch(proxy.url + path)
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
  expect((await reader.read()).value).toBe(first)
  upstream.end(last)
  expect((await reader.read()).value).toBe(last)
  await reader.read()

  expect(response.headers.get('specimen-unchecked')).toContain('streamed')
  const [entry] = await proxy.journal()
  expect(entry.violations).toMatchObject([{ code: 'type' }])
  expect(entry.response.headers['specimen-unchecked']).toBeUndefined()
})

test('a client that leaves ends the stream and is no fault; an upstream that breaks off is one', async () => {
  const upstreams = []
  const proxy = await proxyFor((_request, response) => {
    upstreams.push(response.writeHead(200, { 'content-type': 'application/x-ndjson' }))
    response.write('{"name":"a"}\n')
  })

  await (await fetch(`${proxy.url}/lines`)).body.cancel()
  await eventually(() => expect(upstreams[0].destroyed).toBe(true))
  const broken = await fetch(`${proxy.url}/lines`)
  upstreams[1].destroy()

  await expect(broken.text()).rejects.toThrow()
  await eventually(async () =>
    expect(await proxy.journal()).toMatchObject([{ violations: [] }, { violations: [{ code: 'no-answer' }] }]),
  )
})

test('it says what it could not check', async () => {
  const large = JSON.stringify({ name: 5, padding: 'x'.repeat(5000) })
  const proxy = await proxyFor(
    ({ url }, response) => {
      const [type, body] = url === '/file' ? ['application/xml', '<pet/>'] : ['application/json', large]
      response.writeHead(200, { 'content-type': type, ...(url.endsWith('zstd') && { 'content-encoding': 'zstd' }) })
      response.end(url.endsWith('zstd') ? 'abc' : body)
    },
    '--limit',
    'response-size=1KB',
    '--errors',
  )

  expect((await proxy.send('/file')).headers['specimen-unchecked']).toContain('application/xml')
  expect((await proxy.send('/pet?zstd')).headers['specimen-unchecked']).toContain('"zstd" is not supported')
  expect(await proxy.send('/pet')).toMatchObject({
    text: large,
    headers: { 'specimen-unchecked': expect.stringContaining('response-size') },
  })
})

test("HEAD keeps the upstream's Content-Length", async () => {
  const proxy = await proxyFor((_request, response) =>
    response.writeHead(200, { 'content-type': 'application/json', 'content-length': 77 }).end(),
  )
  const answer = await proxy.send('/pet', { method: 'HEAD' })
  expect([answer.headers['content-length'], violationsOf(answer)]).toEqual(['77', []])
})

test('without --errors everything is forwarded, and an unknown route is a warning', async () => {
  const proxy = await proxyFor((_request, response) => response.writeHead(204).end(), '--validate-request=false')
  const [unknown, secret] = [await proxy.send('/nowhere'), await proxy.send('/secret')]

  expect([unknown.status, secret.status]).toEqual([204, 204])
  expect(violationsOf(unknown)).toMatchObject([{ severity: 'Warning', code: 'route' }])
  expect(violationsOf(secret)).toMatchObject([{ code: 401 }])
})

test('with --errors a bad request is not forwarded, and a bad response is a 500', async () => {
  const { url, received } = await listener((_request, response) => sendJson(response, {}))
  const proxy = await proxyTo(url, '--errors')
  const requests = [
    ['/nowhere'],
    ['/pet', { method: 'PUT' }],
    ['/secret'],
    ['/pet', { json: {} }],
    ['/pet', { method: 'GET', json: {} }],
    ['/pet'],
  ]
  const answers = await Promise.all(requests.map(([path, request]) => proxy.send(path, request)))

  expect(answers.map(({ status, json }) => `${status} ${json.type.split('#')[1]}`)).toEqual([
    '404 NO_PATH_MATCHED_ERROR',
    '405 NO_METHOD_MATCHED_ERROR',
    '401 UNAUTHORIZED',
    '422 UNPROCESSABLE_ENTITY',
    '501 PROXY_UNSUPPORTED_REQUEST_BODY',
    '500 VIOLATIONS',
  ])
  expect(received).toHaveLength(1)
})

test.each([
  [501, [], 200],
  [404, [], 404],
  [404, ['--mock-missing'], 200],
])('an upstream %i with %j gives %i', async (status, flags, expected) => {
  const proxy = await proxyFor((_request, response) => sendJson(response, { name: 'Real' }, status), ...flags)
  expect(await proxy.send('/pet')).toMatchObject({
    status: expected,
    json: { name: expected === 200 ? 'Mocked' : 'Real' },
  })
  expect(await proxy.send('/nowhere')).toMatchObject({ status, json: { name: 'Real' } })
})

test('an upstream that is down is 502, and one that is slow 504', async () => {
  const down = await proxyTo((await closedPort()).replace('//', '//user:hunter2@'))
  const slow = await proxyFor(
    ({ url }, response) => {
      if (url.endsWith('body'))
        response.writeHead(200, { 'content-type': 'application/json', 'content-length': 9 }).write('{')
    },
    '--timeout',
    '300',
  )

  const refused = await down.send('/pet')
  expect(refused).toMatchObject({ status: 502, json: { detail: expect.stringContaining('refused') } })
  expect(refused.text + down.output.stdout).not.toContain('hunter2')
  expect([(await slow.send('/pet')).status, (await slow.send('/pet?body')).status]).toEqual([504, 504])
})

test('--upstream-proxy is gone through, with its credentials', async () => {
  const [forward, upstream] = [
    await listener((_request, response) => sendJson(response, { name: 'Via' })),
    await listener(),
  ]
  const proxy = await proxyTo(upstream.url, '--upstream-proxy', forward.url.replace('//', '//me:pw@'))

  expect((await proxy.send('/pet')).json).toEqual({ name: 'Via' })
  expect(forward.received).toMatchObject([
    { url: `${upstream.url}/pet`, headers: { 'proxy-authorization': `Basic ${btoa('me:pw')}` } },
  ])
})

test('a stub answers in place of the upstream', async () => {
  const { url, received } = await listener()
  const proxy = await proxyTo(url)
  await proxy.send('/_specimen/stubs', {
    json: { when: { method: 'GET', path: '/pet' }, respond: { body: { name: 'Stubbed' } } },
  })
  expect([(await proxy.send('/pet')).json, received]).toEqual([{ name: 'Stubbed' }, []])
})

test('an upstream that is no URL, or the proxy itself, is refused', async () => {
  const own = await closedPort()
  expect(await run(['proxy', fileOf(PETS), 'localhost:80'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('http or https URL'),
  })
  expect(await run(['proxy', fileOf(PETS), own, '-p', new URL(own).port])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('to itself'),
  })
})

test.for(['', '/v1'])('a Location under the upstream%s leads back to the proxy, and no other', async (prefix) => {
  const upstream = await listener(({ headers }, response) =>
    response.writeHead(303, { location: headers['x-to'], 'content-location': headers['x-to'] }).end(),
  )
  const proxy = await proxyTo(upstream.url + prefix)
  const own = upstream.url + prefix
  const rewritten = [
    [`${own}/pet?a=%7e+b#c`, `${proxy.url}/pet?a=%7e+b#c`],
    [own, proxy.url],
    [`${own.replace('http:', '')}/pet`, `${proxy.url}/pet`],
    [`${prefix}/pet`, `${prefix && proxy.url}/pet`],
  ]
  const kept = [`https://example.com${prefix}/pet`, `${own}0/pet`, own.replace('http', 'https'), 'pet', 'http://[']

  for (const [sent, expected] of [...rewritten, ...kept.map((location) => [location, location])]) {
    const { headers } = await proxy.send('/pet', { headers: { 'x-to': sent } })
    expect(headers).toMatchObject({ location: expected, 'content-location': expected })
  }
})

test('an answer with no Content-Type and a status above 599 comes back as it is', async () => {
  const proxy = await proxyFor((_request, response) => response.writeHead(999, { 'content-length': 2 }).end('no'))
  const { status, headers, text } = await proxy.send('/pet')

  expect([status, headers['content-type'], text]).toEqual([999, undefined, 'no'])
})

test("--delay, --error-rate and a stub's own headers are for the mock's answers alone", async () => {
  const { url, received } = await listener((_request, response) => sendJson(response, { name: 'Real' }))
  const proxy = await proxyTo(url, '--delay', '60s', '--error-rate', '1')

  expect((await proxy.send('/pet')).json).toEqual({ name: 'Real' })
  await proxy.send('/_specimen/stubs', { json: { respond: { delay: 0, headers: { 'x-stubbed': 'yes' } } } })
  expect(await proxy.send('/pet')).toMatchObject({ json: { name: 'Mocked' }, headers: { 'x-stubbed': 'yes' } })
  expect(received).toHaveLength(1)
})

test('a 204 keeps the headers that the upstream gave it', async () => {
  const proxy = await proxyFor((_request, response) => response.writeHead(204, { 'content-type': 'text/plain' }).end())

  expect((await proxy.send('/pet', { json: { name: 'Rex' } })).headers['content-type']).toBe('text/plain')
})
