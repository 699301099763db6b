// Each limit at its edge, with the heap capped at 512 MB. Past it there is a refusal, and the server goes on.
import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import { API, CAPPED, capped, FORM, MB } from './support/capped.js'
import { folder, run } from './support/command.js'
import { api, json, object, start } from './support/mock.js'

const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels)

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

test('--limit moves a limit', async () => {
  const { post, send, expectRefusal } = await capped('--limit', 'body-size=11MB,stubs=1')
  const stub = () => send('/_specimen/stubs', { json: { when: { path: '/list' }, respond: {} } })

  expect([(await post('[]'.padEnd(11 * MB))).status, (await stub()).status]).toEqual([204, 201])
  await expectRefusal(await stub(), 429, 'stubs')
})
