// Each limit at its edge, with the heap capped at 512 MB. Past it there is a refusal, and the server goes on.
import { once } from 'node:events'
import { truncateSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { load } from 'js-yaml'
import { describe, expect, test, vi } from 'vitest'
import { eventually, folder, run, serve } from './support/command.js'
import { api, json, NO_CONTENT, object, ref, send, start } from './support/mock.js'

const MB = 1024 * 1024
const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=512' } }
const FORM = 'application/x-www-form-urlencoded'
const NOTE = object({ id: { type: 'integer' } })
const returning = (schema) => ({ get: { responses: { 200: json(schema) } } })
const API = api({
  '/ok': {
    get: { responses: NO_CONTENT },
    post: {
      requestBody: {
        content: {
          ...json({ items: { type: ['string', 'array'] } }).content,
          [FORM]: {},
          'multipart/form-data': {},
          'text/event-stream': { schema: { type: 'array' } },
        },
      },
      responses: NO_CONTENT,
    },
  },
  '/list': returning({ type: 'array', items: { const: 0 } }),
  '/grid': returning({ type: 'array', minItems: 2000, items: { type: 'array', minItems: 2000, items: { const: 0 } } }),
  '/text': returning({ type: 'string', minLength: 32 * MB - 2, maxLength: 32 * MB - 2 }),
  '/longer-text': returning({ type: 'string', minLength: 32 * MB - 1, maxLength: 32 * MB - 1 }),
  '/endless': returning({ type: 'array', minItems: 1e9, items: { type: 'string', minLength: 1e9 } }),
  '/notes': {
    get: { parameters: [{ name: 'limit', in: 'query' }], responses: { 200: json({ type: 'array', items: NOTE }) } },
    post: { requestBody: json({}), responses: { 201: json(NOTE) } },
  },
})
const valuesIn = (value) =>
  Object.values(value && typeof value === 'object' ? value : {}).reduce((sum, member) => sum + valuesIn(member), 1)
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels)

async function listening(server, onTestFinished) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close())
  return `http://127.0.0.1:${server.address().port}`
}

async function capped(...args) {
  const { url } = await serve(['mock', join(folder({ 'api.json': API }), 'api.json'), '-v', 'silent', ...args], CAPPED)
  const post = (body, headers = {}) =>
    send(url, '/ok', { body, headers: { 'content-type': 'application/json', ...headers } })
  async function expectRefusal(response, status, limit) {
    expect(response).toMatchObject({ status, json: { detail: expect.stringContaining(`--limit ${limit}=`) } })
    expect((await send(url, '/ok')).status).toBe(204)
  }
  return { url, send: (path, request = {}) => send(url, path, request), post, expectRefusal }
}

test('a document: 100 MB, also through aliases, and 256 levels', async () => {
  const padded = (size) => JSON.stringify({ const: 1 }).padEnd(size)
  const aliases = `a0: &a0 [${'"x",'.repeat(10)}]\n${Array.from({ length: 12 }, (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(10)}]`).join('\n')}\ntype: string`
  const cwd = folder({
    'edge.json': padded(100 * MB),
    'over.json': '',
    'aliases.yaml': aliases,
    'deep.json': `{"const":${nested(255)}}`,
    'deeper.json': `{"const":${nested(256)}}`,
    'loop.yaml': 'const: &a [*a]',
  })
  truncateSync(join(cwd, 'over.json'), 100 * MB + 1)
  const outcome = async (name) =>
    /--limit ([\w-]+)/.exec(
      await run(['generate', name], { cwd, ...CAPPED }).then(({ code, stderr }) =>
        code === 0 ? '--limit none' : stderr,
      ),
    )?.[1]

  expect([await outcome('edge.json'), await outcome('over.json'), await outcome('aliases.yaml')]).toEqual([
    'none',
    'document-size',
    'document-size',
  ])
  expect([await outcome('deep.json'), await outcome('deeper.json'), await outcome('loop.yaml')]).toEqual([
    'none',
    'nesting',
    'nesting',
  ])
})

test('a request body: 10 MB, also once decompressed, and 256 levels', async () => {
  const { post, expectRefusal } = await capped()

  expect([(await post('[]'.padEnd(10 * MB))).status, (await post(nested(256))).status]).toEqual([204, 204])
  await expectRefusal(await post('[]'.padEnd(10 * MB + 1)), 413, 'body-size')
  await expectRefusal(await post(gzipSync('[]'.padEnd(10 * MB + 1)), { 'content-encoding': 'gzip' }), 413, 'body-size')
  expect((await post(JSON.stringify([`\\"${'['.repeat(300)}`]))).status).toBe(204)
  await expectRefusal(await post(nested(257)), 413, 'nesting')
  await expectRefusal(await post(nested(5 * MB)), 413, 'nesting')
  expect((await post(`[${'0,'.repeat(5 * MB - 2)}0]`)).json.validation).toHaveLength(50)
})

test('large bodies whose answers are held back do not add up in the heap', async () => {
  const { url, send } = await capped()
  const leaving = new AbortController()
  const request = { method: 'POST', body: `[${'[],'.repeat(3 * MB)}[]]`, signal: leaving.signal }
  const headers = { 'content-type': 'application/json', prefer: 'delay=60000' }
  const held = Promise.allSettled(Array.from({ length: 6 }, () => fetch(`${url}/ok`, { ...request, headers })))

  await eventually(async () => expect((await send('/_specimen/requests')).json).toHaveLength(6))
  leaving.abort()
  await held
})

describe('nor do those that wait for another server', () => {
  const COUNT = 12
  const named = object({ name: { type: 'string' } })
  const post = { requestBody: json(named), responses: { 200: json(named), 204: {} } }
  const file = (operation) => join(folder({ 'api.json': api({ '/': { post: operation } }) }), 'api.json')

  /** It answers only once all have arrived, the last with a 501. */
  async function slowServer(onTestFinished) {
    const waiting = []
    const server = createServer((request, response) =>
      request.resume().on('end', () => {
        if (waiting.push(response) < COUNT) return
        for (const each of waiting) each.writeHead(each === response ? 501 : 204).end()
      }),
    )
    return { address: await listening(server, onTestFinished), waiting }
  }

  function postAll(url, query = '') {
    const body = `{"name":"Ada","rest":[${'{},'.repeat(MB)}1]}`
    const headers = { 'content-type': 'application/json' }
    return Promise.all(Array.from({ length: COUNT }, () => send(url, `/${query}`, { body, headers })))
  }

  test('in a proxy, whose mock can still stand in for one', async ({ onTestFinished }) => {
    const { address } = await slowServer(onTestFinished)
    const { url } = await serve(['proxy', file(post), address, '-v', 'silent'], CAPPED)

    expect((await postAll(url)).filter(({ status }) => status !== 204)).toMatchObject([{ json: { name: 'Ada' } }])
  })

  test('in a callback', async ({ onTestFinished }) => {
    const { address, waiting } = await slowServer(onTestFinished)
    const callbacks = { done: { '{$request.query.to}': { post } } }
    const { url } = await serve(['mock', file({ ...post, callbacks }), '-v', 'silent'], CAPPED)

    expect((await postAll(url, `?to=${address}`)).map(({ status }) => status)).toEqual(Array(COUNT).fill(200))
    await eventually(() => expect(waiting).toHaveLength(COUNT))
  })
})

test("an upstream's answer that the heap has no room for is passed on unchecked", async ({ onTestFinished }) => {
  const body = `[${'{},'.repeat(10 * MB)}{}]`
  const upstream = createServer((_request, response) =>
    response.setHeader('content-type', 'application/json').end(body),
  )
  const address = await listening(upstream, onTestFinished)
  const { url } = await serve(['proxy', join(folder({ 'api.json': API }), 'api.json'), address, '-v', 'silent'], CAPPED)
  const response = await fetch(`${url}/list`)

  expect(response.headers.get('specimen-unchecked')).toContain('--max-old-space-size')
  expect(await response.text()).toHaveLength(body.length)
})

test('a stream of one event with millions of lines', async () => {
  const { post } = await capped()

  expect((await post('id:\n'.repeat(2.5 * MB), { 'content-type': 'text/event-stream' })).status).toBe(204)
})

test('a form: 100,000 fields, with one more for each bracket', async () => {
  const { post, expectRefusal } = await capped()
  const form = (count, name) =>
    post(Array.from({ length: count }, (_, index) => name(index.toString(36))).join('&'), { 'content-type': FORM })
  const multipart = (count) =>
    post(`${'--x\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n'.repeat(count)}--x--`, {
      'content-type': 'multipart/form-data; boundary="x"',
    })
  const bracketed = (key) => `a%5B${key}%5D=[[]]`

  expect((await form(100_000, String)).status).toBe(204)
  expect([(await form(50_000, bracketed)).status, (await multipart(100_000)).status]).toEqual([204, 204])
  await expectRefusal(await form(100_001, String), 413, 'form-fields')
  await expectRefusal(await form(2_000_000, String), 413, 'form-fields')
  await expectRefusal(await form(50_001, bracketed), 413, 'form-fields')
  await expectRefusal(await multipart(100_001), 413, 'form-fields')
})

test('a form with many numeric keys takes no more memory than one with words', async () => {
  const content = { [FORM]: { schema: object({ grid: { type: 'array' } }) } }
  const document = api({ '/': { post: { requestBody: { content }, responses: NO_CONTENT } } })
  const { url } = await serve(
    ['mock', join(folder({ 'api.json': document }), 'api.json'), '-v', 'silent', '--limit', 'form-fields=300000'],
    CAPPED,
  )
  const body = Array.from({ length: 100_000 }, (_, row) => `grid[${row}][950]=1`).join('&')

  expect((await send(url, '/', { body, headers: { 'content-type': FORM } })).status).toBe(204)
})

describe('256 levels, however they are written', () => {
  const schema = { type: 'object' }
  const fields = { schema: object({ a: schema }) }
  const content = { [FORM]: fields, 'multipart/form-data': fields }
  const parameters = [
    { name: 'a', in: 'query', style: 'deepObject', schema },
    { name: 'a', in: 'cookie', schema },
    { name: 'json', in: 'query', ...json(schema) },
  ]
  const path = { post: { parameters, requestBody: { content }, responses: { 200: json(fields.schema) } } }
  const key = (levels) => `a${'[b]'.repeat(levels - 1)}`
  const text = (levels) => `${'{"b":'.repeat(levels)}1${'}'.repeat(levels)}`
  const form = (name, value) => ({
    body: `${name}=${value}`,
    headers: { 'content-type': FORM },
  })
  const multipart = (name) => ({
    body: `--x\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n1\r\n--x--\r\n`,
    headers: { 'content-type': 'multipart/form-data; boundary=x' },
  })

  test.for([
    ["a form's key", (levels) => ['/', form(key(levels), 1)]],
    ["a part's name", (levels) => ['/', multipart(key(levels))]],
    ["JSON in a form's field", (levels) => ['/', form('a', text(levels))]],
    ["a query's key", (levels) => [`/?${key(levels)}=1`, {}]],
    ["a cookie's name", (levels) => ['/', { headers: { cookie: `${key(levels)}=1` } }]],
    ['JSON in a query', (levels) => [`/?json=${encodeURIComponent(text(levels))}`, {}]],
  ])('%s', async ([, write]) => {
    const mock = await start(api({ '/': path }))
    const answer = (levels) => mock.send(write(levels)[0], { method: 'POST', ...write(levels)[1] })

    expect((await answer(256)).status).toBe(200)
    expect(await answer(257)).toMatchObject({ status: 413, json: { detail: expect.stringContaining('nesting=') } })
  })

  test('every level of a key is kept', async () => {
    const mock = await start(api({ '/': path }))

    expect((await mock.send('/', form(key(200), 1))).text).toBe(`{"a":${text(199).replace('1', '"1"')}}`)
  })
})

test('a generated response: 1,000,000 values or 32 MB', async () => {
  const { send, expectRefusal } = await capped()

  expect([(await send('/list?__items=999999')).json.length, (await send('/text')).bytes.length]).toEqual([
    999_999,
    32 * MB,
  ])
  for (const path of ['/list?__items=1000000', '/grid', '/endless'])
    await expectRefusal(await send(path), 500, 'response-values')
  await expectRefusal(await send('/longer-text'), 500, 'response-size')
})

describe('a large response in YAML', () => {
  const inYaml = (schema) =>
    api({ '/': { get: { responses: { 200: { content: { 'application/yaml': { schema } } } } } } })

  test('reads back as it was, though it is written in pieces', async () => {
    const texts = ['no', ' indented\n\nlines\n\n', 'a\u2028b', '- 0', '', null, { 404: [] }]
    const rows = Array.from({ length: 3000 }, () => texts)
    const value = { first: 1, 'a: 0': [rows, 2, { ['k'.repeat(2000)]: rows }], long: 'x\n'.repeat(200_000), last: {} }

    expect(load((await (await start(inYaml({ const: value }))).send('/')).text)).toEqual(value)
  })

  test('of 30 MB is sent with the heap capped', async () => {
    const items = { minProperties: 6, additionalProperties: { type: 'string', minLength: 90 } }
    const file = join(folder({ 'api.json': inYaml({ type: 'array', minItems: 48_000, items }) }), 'api.json')
    const { status, bytes } = await send((await serve(['mock', file, '-v', 'silent'], CAPPED)).url, '/')

    expect([status, bytes.length > 26 * MB]).toEqual([200, true])
  })
})

describe('a response that is sure to be too large is refused before most of it is made', () => {
  const pairs = Object.fromEntries(
    Array.from({ length: 40 }, (_, level) => [level + 1, object({ a: ref(level), b: ref(level) })]),
  )
  const counted = { type: 'integer', 'x-counted': true }
  const listOf = (minItems, items) => ({ type: 'array', minItems, items })

  async function ask(schema, query = '') {
    let made = 0
    const document = api({ '/': returning(schema) }, { components: { schemas: { 0: counted, ...pairs } } })
    const mock = await start(document, { keywords: { counted: () => ++made }, limits: { responseValues: 10_000 } })
    const { status, json } = await mock.send(`/${query}`)
    return { status, json, made }
  }

  test.each([
    ['objects that double at each level', ref(40), ''],
    ['lists of lists', listOf(30, listOf(30, listOf(30, counted))), ''],
    ['a long list of records', listOf(0, object({ a: counted, b: counted })), '?__items=5000'],
    ['a long list of optional fields', listOf(0, { properties: { a: counted, b: counted } }), '?__items=5000'],
  ])('%s', async (_name, schema, query) => {
    const { status, json, made } = await ask(schema, query)

    expect([status, json.detail]).toEqual([500, expect.stringContaining('--limit response-values=')])
    expect(made).toBeLessThan(300)
  })

  test('one that just fits is sent', async () => {
    const record = object({ a: counted, b: counted, secret: { ...listOf(9999, counted), writeOnly: true } })

    expect((await ask(listOf(0, record), '?__items=3333')).json).toHaveLength(3333)
  })
})

describe('a small response is counted exactly, wherever its values come from', () => {
  const optional = (name) => ({ type: 'object', properties: { [name]: { type: 'string' } } })
  const conditional = { ...object({ a: { type: 'integer' } }), if: { required: ['a'] }, then: object({ b: {} }) }

  test.for([
    ['a constant', { const: { a: [1, 2, 3] } }],
    ['an example', { type: 'object', example: { a: [1, 2, 3] } }],
    ['rival branches', { oneOf: [optional('a'), optional('b')] }],
    ['a conditional', conditional],
    ['named keys', { minProperties: 3, propertyNames: { pattern: '^[a-z]{5}$' } }],
  ])('%s', async ([, field]) => {
    const document = api({ '/': returning({ type: 'array', items: object({ field }) }) })
    const within = async (responseValues) =>
      (await start(document, { limits: { responseValues } })).send('/?__items=50')
    const values = valuesIn((await within(1e6)).json)

    expect([(await within(values)).status, (await within(values - 1)).status]).toEqual([200, 500])
  })
})

describe('a sample of each long list tells whether a response fits', () => {
  const user = { properties: { id: { type: 'integer' }, name: { type: 'string' }, email: { type: 'string' } } }
  const listOf = (minItems, items) => ({ type: 'array', minItems, items })
  const mockOf = (schema, limits = {}) => start(api({ '/': returning(schema) }), { limits })

  test.each([
    ['optional fields in lists of lists', listOf(70, listOf(70, listOf(70, user))), 'response-values'],
    [
      'lists that each fit',
      object({ a: listOf(1e5, user), b: listOf(1e5, user), c: listOf(1e5, user) }),
      'response-values',
    ],
    ['long names', listOf(1e5, { properties: { ['n'.repeat(400)]: { type: 'integer' } } }), 'response-size'],
  ])('%s', async (_name, schema, limit) => {
    const { status, json } = await (await mockOf(schema)).send('/')

    expect([status, json.detail]).toEqual([500, expect.stringContaining(`--limit ${limit}=`)])
  })

  test('one that reaches both limits exactly is what it would be without them', async () => {
    const schema = listOf(0, { oneOf: [{ type: 'integer' }, object({ users: listOf(3, user) })] })
    const free = await (await mockOf(schema, { responseValues: 1e9, responseSize: 1e12 })).send('/?__items=3000')
    const tight = await mockOf(schema, { responseValues: valuesIn(free.json), responseSize: free.bytes.length })

    expect((await tight.send('/?__items=3000')).json).toEqual(free.json)
  })
})

describe('a response that may pass a limit is refused before a fifth of it is made', () => {
  const counted = { type: 'integer', 'x-counted': true }
  const record = { required: ['n'], properties: { n: counted, name: { type: 'string' }, city: { type: 'string' } } }
  const list = (more) => ({ type: 'array', items: record, ...more })
  const xml = { 'application/xml': { schema: list({ items: object({ ['n'.repeat(70)]: counted }) }) } }

  const optional = (name) => ({ type: 'object', properties: { [name]: { type: 'string' } } })
  const copies = (copy, minItems = 0) => list({ minItems, items: object({ n: counted, copy }) })
  const sparse = { 'text/csv': { schema: list({ items: { additionalProperties: counted } }) } }
  const utf16 = { 'application/json; charset=utf-16': xml['application/xml'] }
  const NODE = { $ref: '#/components/schemas/Node' }

  async function ask(path, query = '', request = {}, { root, ...options } = {}) {
    let made = 0
    const mock = await start(api({ '/': path }, root), {
      keywords: { counted: () => ++made },
      dynamic: true,
      ...options,
    })
    return { ...(await mock.send(`/${query}`, request)), made }
  }

  test.each([
    ['one record too many', returning(list({ items: object({ n: counted }) })), '?__items=500000', 'values'],
    ['unique items', returning(list({ uniqueItems: true })), '?__items=260000', 'values'],
    ['items after a tuple', returning(list({ prefixItems: [{}], minItems: 260_000 })), '', 'values'],
    ['the entries of a map', returning({ minProperties: 260_000, additionalProperties: record }), '', 'values'],
    ['two lists', returning(object({ a: list({ minItems: 13e4 }), b: list({ minItems: 13e4 }) })), '', 'values'],
    [
      'a length from the options',
      { get: { ...returning(list()).get, 'x-schema-faker': { minItems: 260_000 } } },
      '',
      'values',
    ],
    [
      'keys that tell branches apart',
      returning(list({ items: object({ n: counted, either: { oneOf: [optional('a'), optional('b')] } }) })),
      '?__items=230000',
      'values',
    ],
    ['copies of a constant', returning(copies({ const: Array(100).fill(0) })), '?__items=10000', 'values'],
    ['copies of a long text', returning(copies({ enum: ['x'.repeat(MB)] })), '?__items=100000', 'size'],
    [
      'copies of an example',
      {
        get: {
          ...returning(copies({ type: 'array', example: Array(100).fill(0) })).get,
          'x-schema-faker': { useExamplesValue: true },
        },
      },
      '?__items=10000',
      'values',
    ],
    [
      'copies by JSONPath',
      {
        get: {
          ...returning(object({ all: { const: Array(1000).fill(0) }, some: copies({ jsonPath: '$.all' }, 2000) })).get,
          'x-schema-faker': { resolveJsonPath: true },
        },
      },
      '',
      'values',
    ],
    ['empty cells of CSV', { get: { responses: { 200: { content: sparse } } } }, '?__items=200000', 'values'],
    ['JSON in UTF-16', { get: { responses: { 200: { content: utf16 } } } }, '?__items=260000', 'size'],
    ['XML whose JSON would fit', { get: { responses: { 200: { content: xml } } } }, '?__items=260000', 'size'],
  ])('%s', async (_name, path, query, limit) => {
    const { status, bytes, made } = await ask(path, query)

    expect([status, String(bytes)]).toEqual([500, expect.stringContaining(`--limit response-${limit}=`)])
    expect(made).toBeLessThan(50_000)
  })

  test.each([
    ['a tree of lists', { children: list({ items: NODE }) }, { refDepth: 6, minItems: 10 }],
    ['a tree of pairs', { left: NODE, right: NODE }, { refDepth: 20, maxDepth: 50 }],
  ])('%s', async (_name, branches, options) => {
    const Node = { properties: { n: counted, ...branches } }
    const root = { components: { schemas: { Node } }, 'x-schema-faker': options }
    const { status, made } = await ask(returning(NODE), '', {}, { root })

    expect([status, made < 50_000]).toEqual([500, true])
  })

  test('text that a plugin lengthens afterwards', async () => {
    const outputTransform = (value) => (typeof value === 'string' ? value.padEnd(200) : undefined)
    const { status, made } = await ask(returning(list()), '?__items=100000', {}, { outputTransform })

    expect([status, made < 20_000]).toEqual([500, true])
  })

  test('values that a plugin adds afterwards', async () => {
    const outputTransform = (value) => (typeof value === 'number' ? Array(20).fill(0) : undefined)
    const { status, made } = await ask(returning(list()), '?__items=60000', {}, { outputTransform })

    expect([status, made < 20_000]).toEqual([500, true])
  })

  test('lists that run out of new items are counted at the length that they reach', async () => {
    const tags = list({ uniqueItems: true, items: { enum: ['a', 'b', 'c'] } })
    const root = { 'x-schema-faker': { minItems: 3000, maxItems: 3000 } }
    const { json } = await ask(returning(list({ items: object({ n: counted, tags }) })), '', {}, { root })

    expect([json.length, json.at(-1).tags.length]).toEqual([3000, 3])
  })

  test('the size of XML is judged by its long lists, and not by the short ones beside them', async () => {
    const short = list({ minItems: 50, items: object({ ['n'.repeat(200)]: counted }) })
    const ids = { ...list({ minItems: 60_000, items: { type: 'string', format: 'uuid' } }), xml: { name: 'id' } }
    const content = { 'application/xml': { schema: object({ a: short, b: short, id: ids }) } }
    const options = { limits: { responseSize: 3 * MB } }

    expect((await ask({ get: { responses: { 200: { content } } } }, '', {}, options)).status).toBe(200)
  })

  test('a CSV table whose rows each have columns of their own', async () => {
    const row = { patternProperties: { '^[a-z]{12}$': counted }, additionalProperties: false }
    const content = { 'text/csv': { schema: list({ items: row }) } }
    const { status, json } = await ask({ get: { responses: { 200: { content } } } }, '?__items=5000')

    expect([status, json.detail]).toEqual([500, expect.stringContaining('A table of 5000 rows')])
  })

  test('items that were sent are judged by all of them, and not by the first', async () => {
    const schema = list({ items: object({ n: counted, text: { type: 'string' } }) })
    const path = { post: { ...returning(schema).get, requestBody: { content: { 'application/json': {} } } } }
    const echo = (isLong, responseSize) => {
      const json = Array.from({ length: 40_000 }, (_, index) => ({ text: 'x'.repeat(isLong(index) ? 500 : 1) }))
      return ask(path, '', { method: 'POST', json }, { limits: { responseSize } })
    }

    expect((await echo((index) => index < 5000, 4 * MB)).json).toHaveLength(40_000)
    expect((await echo((index) => index % 10 === 0, 4 * MB)).json).toHaveLength(40_000)
    const { json, made } = await echo((index) => index > 25_000, 4 * MB)
    expect([json.length, made < 8000]).toEqual([200, true])
  })

  test.for([
    ['any keys', { additionalProperties: record }],
    ['keys of a pattern', { patternProperties: { '^k': record }, additionalProperties: false }],
  ])('the entries of a map that was sent, with %s', async ([, map]) => {
    const schema = { type: 'object', ...map }
    const path = { post: { ...returning(schema).get, requestBody: { content: { 'application/json': {} } } } }
    const json = Object.fromEntries(Array.from({ length: 40_000 }, (_, index) => [`k${index}`, { name: 'a' }]))
    const echo = (responseValues) => ask(path, '', { method: 'POST', json }, { limits: { responseValues } })
    const [whole, start] = [await echo(200_000), await echo(100_000)]

    expect([Object.keys(whole.json), whole.headers['sl-violations']]).toEqual([Object.keys(json), undefined])
    expect([Object.keys(start.json).length, start.made < 8000]).toEqual([200, true])
  })

  test('a few choices that decide the size fall as they did in the sketch', async () => {
    const numbers = list({ items: counted, minItems: 60_000 })
    const choices = list({ minItems: 4, items: { oneOf: [{ type: 'boolean' }, object({ numbers })] } })
    const path = returning(object({ numbers, choices }))
    const outcomes = new Set()
    for (let seed = 0; seed < 12; seed++) {
      const { status, made } = await ask(path, '', {}, { seed, limits: { responseValues: 200_000 } })
      outcomes.add(status === 200 ? 'sent' : made < 40_000 ? 'refused early' : 'refused late')
    }

    expect(outcomes).toEqual(new Set(['sent', 'refused early']))
  })

  test('one that fits and is invalid is sent with its violations, if a valid one would not fit', async () => {
    const numbers = list({ items: counted, minItems: 60_000 })
    const path = returning(
      object({ numbers, other: { anyOf: [{ type: 'string', pattern: '^a$', minLength: 2 }, numbers] } }),
    )
    const { status, headers } = await ask(path, '', {}, { dynamic: false, limits: { responseValues: 100_000 } })

    expect([status, headers['sl-violations']]).toEqual([200, expect.stringContaining('other')])
  })

  test('one that fits has distinct ids, and calls a plugin once for each value', async () => {
    const schema = list({ items: object({ id: { type: 'string', pattern: '^[a-z]{4}$' }, n: counted }) })
    const { json } = await ask(returning(schema), '?__items=40000', {}, { limits: { responseValues: 120_001 } })

    expect(json.findIndex(({ n }, index) => n !== index + 1)).toBe(-1)
    expect(new Set(json.map(({ id }) => id)).size).toBe(40_000)
  })
})

describe('a write that is too large to be repeated', () => {
  const numbers = { type: 'array', items: { type: 'integer' } }
  const series = object({ id: { type: 'integer', readOnly: true }, numbers, tags: { type: 'array' }, name: {} })
  const write = { requestBody: json({ type: 'object' }), responses: { 200: json(series) } }
  const parameters = [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }]
  const SERIES = api({ '/series': { post: write }, '/series/{id}': { parameters, ...returning(series), patch: write } })
  const sent = { numbers: Array.from({ length: 3000 }, (_, index) => index), tags: ['a', 'b'], name: 'Rainfall' }
  const limits = { responseValues: 2000 }

  test.for([false, true])('is answered with its start and a warning, with stateful %s', async (stateful) => {
    const mock = await start(SERIES, { limits, stateful, errors: true })
    const { status, json, headers } = await mock.send('/series', { json: sent })

    expect([status, json]).toEqual([200, { ...sent, id: expect.any(Number), numbers: sent.numbers.slice(0, 200) }])
    expect(JSON.parse(headers['sl-violations'])).toMatchObject([
      { severity: 'Warning', code: 'abridged', message: expect.stringContaining('--limit response-values=') },
    ])
  })

  test('is stored whole, is refused when it is read, and can be mended', async () => {
    const mock = await start(SERIES, { limits, stateful: true })
    const path = `/series/${(await mock.send('/series', { json: sent })).json.id}`
    expect((await mock.send(path, { method: 'PATCH', json: { name: 'Snowfall' } })).json.name).toBe('Snowfall')

    expect((await mock.send('/_specimen/state')).json.resources.series.at(-1).numbers).toEqual(sent.numbers)
    expect(await mock.send(path)).toMatchObject({ status: 500, json: { detail: expect.stringContaining('--limit') } })
    await mock.send(path, { method: 'PATCH', json: { numbers: [1] } })
    expect((await mock.send(path)).json).toMatchObject({ numbers: [1], name: 'Snowfall' })
  })

  test('keeps the items that it has whole, and the small things beside them', async () => {
    const owner = object({ name: { type: 'string' } })
    const table = object({ rows: { type: 'array', items: numbers }, owner, tags: { type: 'array' } })
    const mock = await start(api({ '/': { post: { ...write, responses: { 200: json(table) } } } }), {
      limits: { responseValues: 20_000 },
    })
    const row = sent.numbers.slice(0, 99)
    const body = { rows: Array(1000).fill(row), owner: { name: 'Ada' }, tags: ['a', 'b'] }

    expect((await mock.send('/', { json: body })).json).toEqual({ ...body, rows: Array(17).fill(row) })
  })

  test('is refused, and not stored, where a total would have to follow from all of it', async () => {
    const lines = { type: 'array', items: object({ price: { type: 'number' }, quantity: { type: 'integer' } }) }
    const order = object({ id: series.properties.id, lines, total: { type: 'number', readOnly: true } })
    const paths = {
      '/orders': { post: { ...write, requestBody: json(order), responses: { 201: json(order) } } },
      '/orders/{id}': { parameters, ...returning(order) },
    }
    const mock = await start(api(paths), { limits, stateful: true })
    const post = (count) => mock.send('/orders', { json: { lines: Array(count).fill({ price: 2, quantity: 1 }) } })

    expect((await post(300)).json.total).toBe(600)
    const before = await mock.send('/_specimen/state')
    expect((await post(3000)).json.detail).toContain('--limit response-values=')
    expect((await mock.send('/_specimen/state')).json).toEqual(before.json)
  })

  test('is judged without the keys that the schema leaves out', async () => {
    const few = { patternProperties: { '^k\\d{1,3}$': {} }, additionalProperties: false }
    const mock = await start(api({ '/': { post: { ...write, responses: { 200: json(few) } } } }), { limits })
    const body = Object.fromEntries(Array.from({ length: 60_000 }, (_, index) => [`k${index}`, index]))

    expect(Object.keys((await mock.send('/', { json: body })).json)).toHaveLength(1000)
  })

  test('does not hide a schema that is too large by itself', async () => {
    const responses = { 200: json({ ...numbers, minItems: 2500 }) }
    const mock = await start(api({ '/series': { post: { ...write, responses } } }), { limits })

    expect((await mock.send('/series', { json: sent })).status).toBe(500)
  })
})

test('several values from the control API are held to the limits together', async () => {
  const mock = await start(API)
  const document = JSON.stringify({ ids: { count: 130_000, item: { id: { gen: 'sequence' } } } })
  const several = (count) => mock.send('/_specimen/generate', { json: { document, dialect: 'collections', count } })

  expect((await several(2)).status).toBe(200)
  expect((await several(100)).json.detail).toContain('--limit response-values=')
})

test('the journals together stay within their budget, whatever part of a request is large', async () => {
  const mock = await start(API)
  const headers = (session) => ({ 'specimen-session': session, 'x-padding': 'x'.repeat(15_000) })
  for (const session of ['a', 'b', 'c', 'd'])
    for (let index = 0; index < 1000; index++) await mock.send('/ok', { headers: headers(session) })
  const kept = async (session) => (await mock.send('/_specimen/requests', { headers: headers(session) })).json.length

  expect(await kept('a')).toBeLessThan(200)
  expect(await kept('d')).toBe(1000)
})

test('a delay: 60 s', async () => {
  const { send, expectRefusal } = await capped()
  const stub = (delay) => send('/_specimen/stubs', { json: { when: { path: '/list' }, respond: { delay } } })

  expect((await stub(60_000)).status).toBe(201)
  await expectRefusal(await stub(60_001), 422, 'delay')
  await expectRefusal(await send('/ok?__delay=60001'), 422, 'delay')
})

test('the journal: 1,000 entries, with bodies cut at 16 KB', async () => {
  const { send, post } = await capped()
  for (let index = 0; index < 999; index++) await send(`/ok?n=${index}`)
  for (const size of [16_384, 16_385]) await post(`"${'x'.repeat(size - 2)}"`)
  const { json: entries } = await send('/_specimen/requests')

  expect([entries.length, entries[0].query.n]).toEqual([1000, '1'])
  expect(entries.slice(-2).map(({ body, truncated }) => [body.length, truncated])).toEqual([
    [16_384, undefined],
    [16_384, true],
  ])
})

test('sessions: 1,000', async () => {
  const { send, expectRefusal } = await capped()
  const inSession = (name) => send('/ok', { headers: { 'specimen-session': name } })
  for (let index = 0; index < 1000; index++) expect((await inSession(index)).status).toBe(204)

  await expectRefusal(await inSession('one more'), 429, 'sessions')
  expect((await inSession(0)).status).toBe(204)
})

test('a session that has been idle for half an hour makes room', async ({ onTestFinished }) => {
  const mock = await start(API, { limits: { sessions: 1 } })
  const statusIn = async (name) => (await mock.send('/ok', { headers: { 'specimen-session': name } })).status
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => vi.useRealTimers())

  expect([await statusIn('a'), await statusIn('b')]).toEqual([204, 429])
  vi.setSystemTime(Date.now() + 31 * 60_000)
  expect(await statusIn('b')).toBe(204)
})

test('records: 100,000 for each resource', async () => {
  const { send, expectRefusal } = await capped('--stateful')
  const load = (count) =>
    send('/_specimen/state', { method: 'PUT', json: { notes: Array.from({ length: count }, (_, id) => ({ id })) } })

  await expectRefusal(await load(100_001), 422, 'records')
  expect([(await load(99_999)).status, (await send('/notes', { json: {} })).status]).toEqual([204, 201])
  await expectRefusal(await send('/notes', { json: {} }), 429, 'records')
  expect((await send('/notes?limit=1')).headers['x-total-count']).toBe('100000')
})

describe('records and stubs stop short of filling the heap', () => {
  const text = 'x'.repeat(9 * MB)
  const inSession = (name) => ({ 'specimen-session': name })

  async function fill(write) {
    for (let count = 0; count < 100; count++) {
      const { status, json } = await write(count)
      if (status >= 400) return { count, status, detail: json.detail }
    }
  }
  const FULL = { status: 429, detail: expect.stringContaining('--max-old-space-size') }

  test('records can then still be exported, and a reset makes room', { timeout: 120_000 }, async () => {
    const { send } = await capped('--stateful')
    const write = () => send('/notes', { json: { text } })
    const refusal = await fill(write)

    expect(refusal).toMatchObject(FULL)
    expect(refusal.count).toBeGreaterThan(20)
    const { notes } = (await send('/_specimen/state')).json.resources
    expect(notes.filter((note) => note.text?.length === text.length)).toHaveLength(refusal.count)
    await send('/_specimen/reset', { method: 'POST' })
    expect((await write()).status).toBe(201)
  })

  test('all sessions share the room, with stubs and loaded records alike', { timeout: 120_000 }, async () => {
    const { send } = await capped('--stateful')
    const stub = { when: { path: '/ok' }, respond: { body: text }, unchecked: true }
    const notes = Array.from({ length: 900 }, (_, id) => ({ id, text: text.slice(0, 10_000) }))
    const addStub = (name) => send('/_specimen/stubs', { json: stub, headers: inSession(name) })
    const load = (name) => send('/_specimen/state', { method: 'PUT', json: { notes }, headers: inSession(name) })

    expect(await fill((count) => (count % 2 === 0 ? addStub(count) : load(count)))).toMatchObject(FULL)
    expect([(await addStub('new')).status, (await load('new')).status]).toEqual([429, 429])
    for (let name = 0; name < 20; name += 2)
      await send('/_specimen/stubs', { method: 'DELETE', headers: inSession(name) })
    expect((await load('new')).status).toBe(204)
  })

  test('whatever the records are made of', { timeout: 120_000 }, async () => {
    const { send } = await capped('--stateful')
    const prices = Array(60_000).fill({ open: 1.5, high: 2.5, low: 0.5, close: 1.5, bid: 1.5, ask: 2.5 })

    expect(await fill(() => send('/notes', { json: { prices } }))).toMatchObject(FULL)
  })

  test('and so do the mocks of a folder', { timeout: 120_000 }, async () => {
    const specs = folder({ 'a.json': API, 'b.json': API, 'c.json': API })
    const { url } = await serve(['mock', specs, '--stateful', '-v', 'silent'], CAPPED)

    expect(await fill((count) => send(url, `/${'abc'[count % 3]}/notes`, { json: { text } }))).toMatchObject(FULL)
  })

  test('with a state file, which is then written and opens again', { timeout: 120_000 }, async () => {
    const flags = ['--stateful', '--state-file', join(folder({}), 'state.json')]
    const count = async ({ send }) => (await send('/notes?limit=1')).headers['x-total-count']
    const first = await capped(...flags)

    expect(await fill(() => first.send('/notes', { json: { text } }))).toMatchObject(FULL)
    const second = await capped(...flags)
    expect(await count(second)).toBe(await count(first))
    expect(await fill(() => second.send('/notes', { json: { text } }))).toMatchObject(FULL)
  })
})

test('--limit moves a limit', async () => {
  const { post, send, expectRefusal } = await capped('--limit', 'body-size=11MB,stubs=1')
  const stub = () => send('/_specimen/stubs', { json: { when: { path: '/list' }, respond: {} } })

  expect([(await post('[]'.padEnd(11 * MB))).status, (await stub()).status]).toEqual([204, 201])
  await expectRefusal(await stub(), 429, 'stubs')
})
