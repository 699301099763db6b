import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { eventually, folder, SHOP } from '../support/command.js'
import { api, api30, json, listener, NO_CONTENT, object, start } from '../support/mock.js'

const answering = (responses, more = {}, options = {}) => start(api({ '/a': { get: { responses, ...more } } }), options)
const asType = async (type, media) => (await answering({ 200: { content: { [type]: media } } })).send('/a')
const prefer = (text) => ({ headers: { prefer: text } })

test.for([
  [['404', '202', '201'], '', 201],
  [['2XX', 'default'], '', 200],
  [['500', 'default'], '', 200],
  [['5XX'], '', 500],
  [['200', '4XX'], 'code=418', 418],
  [['200', 'default'], 'code="503"', 503],
  [['200'], 'code=500', 404],
  [['200'], 'code=soon', 422],
])('of %j, "%s" gets %i', async ([statuses, preference, status]) => {
  const mock = await answering(Object.fromEntries(statuses.map((key) => [key, { description: 'ok' }])))

  expect((await mock.send('/a', prefer(preference))).status).toBe(status)
})

describe('examples', () => {
  test('the first is sent as written, another by name, and none with -d', async () => {
    const mock = await start(SHOP)

    expect((await mock.send('/opening-hours')).text).toBe('{"open":true,"until":"18:00"}')
    expect((await mock.send('/opening-hours?__example=holiday', prefer('dynamic=true'))).json.open).toBe(false)
    expect((await mock.send('/opening-hours', prefer('dynamic=true'))).json).toHaveProperty('note')
    expect((await mock.send('/opening-hours', prefer('example=holliday'))).json.detail).toContain(
      'Did you mean "holiday"?',
    )
  })

  test('a length that is asked for beats the example', async () => {
    const mock = await answering({ 200: json({ type: 'array' }, { example: [1, 2] }) })

    expect([(await mock.send('/a')).json, (await mock.send('/a', prefer('items=0'))).json]).toEqual([[1, 2], []])
  })

  test('they pair with the request by name', async () => {
    const examples = (small, large) => ({ examples: { small: { value: small }, large: { value: large } } })
    const post = {
      parameters: [{ name: 'n', in: 'query', schema: { type: 'integer' }, ...examples(1, 9) }],
      requestBody: json({}, examples({ a: 1 }, { a: 9 })),
      responses: { 200: json({}, examples('S', 'L')) },
    }
    const mock = await start(api({ '/a': { post } }))
    const answers = await Promise.all([
      mock.send('/a?n=9', { json: { a: 9 } }),
      mock.send('/a?n=9', { json: { a: 5 } }),
    ])

    expect(answers.map((answer) => answer.json)).toEqual(['L', 'S'])
  })

  test('an externalValue is sent byte for byte', async () => {
    const bytes = Buffer.from([0, 255, 128])
    const path = folder({
      'api.json': api({
        '/a': {
          get: {
            responses: { 200: { content: { 'image/png': { examples: { one: { externalValue: 'files/a.png' } } } } } },
          },
        },
      }),
      'files/a.png': bytes,
    })

    expect((await (await start(join(path, 'api.json'))).send('/a')).bytes).toEqual(bytes)
  })

  test('one that breaks its schema is flagged, and with --errors is a 500', async () => {
    const responses = { 200: json(object({ é: { type: 'integer' } }), { example: { é: '日本' } }) }
    const flagged = await (await answering(responses)).send('/a')

    expect(JSON.parse(flagged.headers['sl-violations'])).toMatchObject([
      { location: ['response', 'body', 'é'], severity: 'Error', code: 'type' },
    ])
    expect(await (await answering(responses, {}, { errors: true })).send('/a')).toMatchObject({
      status: 500,
      json: { type: 'urn:specimen:errors#VIOLATIONS' },
    })
  })
})

test('the same request gets the same bytes; with -d it does so only under a seed', async () => {
  const mock = await start(SHOP)
  const twice = async (request) =>
    new Set([(await mock.send('/products', request)).text, (await mock.send('/v1/products', request)).text]).size

  expect([await twice({}), await twice(prefer('dynamic=true')), await twice(prefer('dynamic=true, seed=a'))]).toEqual([
    1, 2, 1,
  ])
})

test('HEAD has the headers of GET and no body, and deprecation is announced', async () => {
  const headers = {
    'X-Left': { schema: { type: 'integer', minimum: 7, maximum: 7 } },
    'X-Tags': { example: ['a', 'b'] },
    'Content-Length': { example: 1 },
  }
  const mock = await answering({ 200: { ...json({ const: 'four' }), headers } }, { deprecated: true })

  expect(await mock.send('/a', { method: 'HEAD' })).toMatchObject({
    text: '',
    headers: { 'x-left': '7', 'x-tags': 'a,b', 'content-length': '6', deprecation: 'true' },
  })
})

describe('media types', () => {
  const ROWS = {
    type: 'array',
    minItems: 2,
    maxItems: 2,
    items: object({ a: { const: '=1+1' }, b: { const: 'x,"y"' }, n: { const: -1 } }),
  }

  test.for([
    ['text/csv', { schema: ROWS }, `a,b,n\n${`'=1+1,"x,""y""",-1\n`.repeat(2)}`],
    ['application/x-ndjson', { itemSchema: object({ a: { const: 1 } }) }, '{"a":1}\n'.repeat(3)],
    [
      'text/event-stream',
      {
        itemSchema: object({
          event: { const: 'tick\nid: 6' },
          data: { contentSchema: { const: { n: 1 } }, type: 'string' },
        }),
      },
      'event: tick id: 6\ndata: {"n":1}\n\n'.repeat(3),
    ],
    ['application/yaml', { example: { a: 'no' } }, 'a: "no"\n'],
    ['text/plain', { schema: { const: 5 } }, '5'],
    ['application/xml', { example: '<as-written/>' }, '<as-written/>'],
    ['application/json', { schema: { type: 'object' }, example: '{"a": 1}' }, '{"a":1}'],
  ])('%s', async ([type, media, text]) => {
    expect(await asType(type, media)).toMatchObject({ text, headers: { 'content-type': type } })
  })

  test('Accept gets the documented type with the highest weight, and never one with q=0', async () => {
    const asJson = { 'application/json': { example: { via: 'gauge' } } }
    const one = await answering({ 200: { content: asJson } })
    const two = await answering({ 200: { content: { ...asJson, 'text/csv': { example: 'mm,4' } } } })
    const ask = (mock, accept) => mock.send('/a', { headers: { accept } })
    const JSON_ANSWER = { status: 200, headers: { 'content-type': 'application/json' }, json: { via: 'gauge' } }
    const CSV_ANSWER = { status: 200, headers: { 'content-type': 'text/csv' }, text: 'mm,4' }

    expect(await ask(one, 'text/plain, application/json, */*')).toMatchObject(JSON_ANSWER)
    expect(await ask(two, 'application/json;q=0.3, text/csv;q=0.9')).toMatchObject(CSV_ANSWER)
    expect(await ask(two, 'application/json;q=0, */*')).toMatchObject(CSV_ANSWER)
    expect((await ask(two, 'image/gif')).status).toBe(406)
  })

  test('a success without a body is sent whatever Accept names', async () => {
    const parameters = [{ name: 'pin', in: 'path', required: true, schema: { type: 'integer' } }]
    const responses = { ...NO_CONTENT, 404: json(undefined, { example: { gone: true } }) }
    const mock = await start(api30({ '/pins/{pin}': { delete: { parameters, responses } } }))
    const remove = (path, headers = {}) => mock.send(path, { method: 'DELETE', headers })

    for (const headers of [{ accept: 'application/json' }, { accept: 'application/xml', prefer: 'dynamic=true' }])
      expect(await remove('/pins/6', headers)).toMatchObject({ status: 204, text: '' })
    expect((await remove('/pins/six')).status).toBe(422)
  })

  test('XML wraps a list, and names its items, as its xml objects ask', async () => {
    const items = { type: 'string', enum: ['quince'], xml: { name: 'fruit' } }
    const properties = {
      code: { type: 'integer', enum: [58], xml: { attribute: true } },
      fruits: { type: 'array', minItems: 1, items, xml: { name: 'contents', wrapped: true } },
    }
    const content = { 'application/xml': { schema: object(properties, { xml: { name: 'crate' } }) } }
    const mock = await start(api30({ '/a': { get: { responses: { 200: { content } } } } }))

    expect(await mock.send('/a', { headers: { accept: 'application/xml' } })).toMatchObject({
      status: 200,
      headers: { 'content-type': 'application/xml' },
      text: expect.stringMatching(/^<crate code="58"><contents>(<fruit>quince<\/fruit>)+<\/contents><\/crate>$/),
    })
  })

  test('XML follows xml objects, and text stays text', async () => {
    const schema = object(
      {
        id: { const: '"1"', xml: { attribute: true } },
        'a b': { const: '<b>&' },
        tags: { type: 'array', maxItems: 1, items: { const: 't' } },
        note: { const: ']]>', xml: { nodeType: 'cdata' } },
      },
      { xml: { name: 'pet', prefix: 'p', namespace: 'urn:pets' } },
    )

    expect((await asType('application/xml', { schema })).text).toBe(
      '<p:pet xmlns:p="urn:pets" id="&quot;1&quot;"><a_b>&lt;b&gt;&amp;</a_b><tags>t</tags><![CDATA[]]]]><![CDATA[>]]></p:pet>',
    )
  })

  test("a request's text stays text in a page, and a document's in a header", async () => {
    const response = {
      headers: { 'X-Note': { example: 'a\r\nSet-Cookie: é' }, 'bad name': { example: 1 } },
      content: { 'text/html': { schema: object({ name: { type: 'string' } }) } },
    }
    const { text, headers } = await (
      await start(api({ '/a/{name}': { get: { responses: { 200: response } } } }))
    ).send('/a/%3Cscript%3E')

    expect(text).toContain('&lt;script&gt;')
    expect([headers['x-note'], headers['set-cookie']]).toEqual(['a%0D%0ASet-Cookie: %C3%A9', undefined])
  })

  test('a multipart body has typed parts, and files with names', async () => {
    const FILE = { type: 'string', format: 'binary' }
    const schema = object({
      title: { const: 'Café' },
      about: object({ pages: { const: 2 } }),
      cover: FILE,
      icon: { ...FILE, maxLength: 8 },
      scans: { type: 'array', minItems: 2, maxItems: 2, items: { contentMediaType: 'application/pdf' } },
      rest: FILE,
    })
    const encoding = { cover: { contentType: 'image/png, image/gif' }, icon: { contentType: 'image/*' } }
    const responses = { 200: { content: { 'multipart/form-data': { schema, encoding } } } }
    const response = await fetch(`${(await start(api({ '/a': { get: { responses } } }))).url}/a`)
    const text = await response.clone().text()
    const form = await response.formData()

    expect([...form.values()].map((part) => (part.name ? `${part.name} ${part.type}` : part))).toEqual([
      'Café',
      '{"pages":2}',
      'cover.png image/png',
      'icon.png image/png',
      'scans.pdf application/pdf',
      'scans.pdf application/pdf',
      'rest.bin application/octet-stream',
    ])
    expect(text).toContain('name="about"\r\nContent-Type: application/json\r\n')
    expect(Buffer.from(await form.get('cover').arrayBuffer()).toString('latin1', 0, 4)).toBe('\x89PNG')
    expect(form.get('icon').size).toBeLessThanOrEqual(8)
  })

  test.for([{ accept: 'application/pdf' }, { prefer: 'dynamic=true' }])(
    'a file has its media type, with %j',
    async (headers) => {
      const content = { 'application/pdf': { schema: { type: 'string', format: 'binary' } } }
      const mock = await start(api30({ '/a': { get: { responses: { 200: { content } } } } }))

      expect(await mock.send('/a', { headers })).toMatchObject({
        status: 200,
        headers: { 'content-type': 'application/pdf' },
      })
    },
  )

  test('binary types get small real files', async () => {
    const file = async (type) => (await asType(type, { schema: { type: 'string', format: 'binary' } })).bytes
    const pdf = String(await file('application/pdf'))

    expect(pdf.slice(Number(/startxref\n(\d+)/.exec(pdf)[1]))).toMatch(/^xref/)
    expect((await file('image/*')).toString('latin1', 1, 4)).toBe('PNG')
    expect(String(gunzipSync(await file('application/gzip')))).toContain('sample')
  })
})

test('CORS names the origin and the readable headers, as credentials require', async () => {
  const responses = { 200: { headers: { 'X-Total': { example: 1 } } } }
  const request = { headers: { origin: 'http://app.test' } }

  expect((await (await answering(responses)).send('/a', request)).headers).toMatchObject({
    'access-control-allow-origin': 'http://app.test',
    'access-control-allow-credentials': 'true',
    'access-control-expose-headers': expect.stringContaining('x-total'),
    vary: 'origin',
  })
  expect((await (await answering(responses, {}, { cors: false })).send('/a', request)).headers).not.toHaveProperty(
    'access-control-allow-origin',
  )
})

test('a preflight needs no credentials, and allows the method and the headers that it asks for', async () => {
  const put = { security: [{ token: [] }], responses: NO_CONTENT }
  const securitySchemes = { token: { type: 'http', scheme: 'bearer' } }
  const mock = await start(api30({ '/a': { put } }, { components: { securitySchemes } }))
  const headers = {
    origin: 'http://studio.test',
    'access-control-request-method': 'PUT',
    'access-control-request-headers': 'authorization,x-brush',
  }

  expect(await mock.send('/a', { method: 'OPTIONS', headers })).toMatchObject({
    status: 204,
    headers: {
      'access-control-allow-origin': 'http://studio.test',
      'access-control-allow-methods': expect.stringContaining('PUT'),
      'access-control-allow-headers': 'authorization,x-brush',
    },
  })
  expect((await mock.send('/a', { method: 'PUT' })).status).toBe(401)
})

test('a delay holds one answer back, and lets others by', async () => {
  const mock = await answering(NO_CONTENT, {}, { delay: [20_000, 30_000] })
  const leaving = new AbortController()
  const held = fetch(`${mock.url}/a`, { signal: leaving.signal }).then(
    () => 'held',
    () => 'left',
  )

  expect(await Promise.race([held, mock.send('/a', prefer('delay=50')).then(() => 'prompt')])).toBe('prompt')
  leaving.abort()
})

test('the error rate picks among the documented errors', async () => {
  const mock = await answering({ 200: {}, 404: {}, '5XX': {} }, {}, { errorRate: 0.5, seed: 1 })
  const statuses = await Promise.all(Array.from({ length: 60 }, async () => (await mock.send('/a')).status))

  expect(new Set(statuses)).toEqual(new Set([200, 404, 500]))
})

describe('callbacks', () => {
  const subscribing = (options = {}) => {
    const post = { requestBody: json(object({ event: { const: 'ready' } })), responses: NO_CONTENT }
    const callbacks = { done: { '{$request.body#/url}/jobs/{$response.body#/id}?by={$request.query.by}': { post } } }
    return start(
      api({
        '/jobs': { post: { requestBody: json({}), responses: { 201: json({}, { example: { id: 7 } }) }, callbacks } },
      }),
      options,
    )
  }

  test('go to the address in the request, and follow no redirect', async () => {
    const client = await listener((_request, response) => response.writeHead(307, { location: '/elsewhere' }).end())
    const mock = await subscribing()
    for (const by of ['me', 'you']) {
      await mock.send(`/jobs?by=${by}`, { json: { url: client.url } })
      await eventually(() => expect(client.received.at(-1)?.url).toContain(by))
    }

    expect(client.received).toMatchObject([
      { method: 'POST', url: '/jobs/7?by=me', body: '{"event":"ready"}' },
      { url: '/jobs/7?by=you' },
    ])
  })

  test('have their required headers and query parameters', async () => {
    const required = (name, place, more) => ({ name, in: place, required: true, schema: { const: 'made' }, ...more })
    const parameters = [
      required('X-Signature', 'header', { example: 'abc' }),
      required('kind', 'query'),
      required('by', 'query'),
      required('optional', 'query', { required: false }),
    ]
    const callbacks = { done: { '{$request.query.url}?by=me': { post: { parameters, responses: NO_CONTENT } } } }
    const [client, mock] = [await listener(), await start(api({ '/a': { get: { responses: NO_CONTENT, callbacks } } }))]
    await mock.send(`/a?url=${client.url}`)

    await eventually(() =>
      expect(client.received).toMatchObject([{ url: '/?by=me&kind=made', headers: { 'x-signature': 'abc' } }]),
    )
  })

  test('go only to loopback unless the host is allowed', async () => {
    const client = await listener()
    // This spelling reaches the test's own server, and is not one that counts as loopback.
    const url = client.url.replace('127.0.0.1', '[::ffff:7f00:1]')
    await (await subscribing()).send('/jobs?by=refused', { json: { url } })
    await (await subscribing({ callbackHosts: ['[::ffff:7f00:1]'] })).send('/jobs?by=allowed', { json: { url } })

    await eventually(() => expect(client.received.map((request) => request.url)).toEqual(['/jobs/7?by=allowed']))
  })
})
