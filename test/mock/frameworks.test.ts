// Descriptions as frameworks write them.
import { describe, expect, test } from 'vitest'
import { generate } from '../../src/index.js'
import { fileOf, reported } from '../contract/reports.js'
import { eventually } from '../support/command.js'
import { api, json, listener, NO_CONTENT, object, start } from '../support/mock.js'

const [STRING, INTEGER, BOOLEAN] = ['string', 'integer', 'boolean'].map((type) => ({ type }))
const list = (items) => ({ type: 'array', items })
const reading = (schema, parameters = []) => ({ get: { parameters, responses: { 200: json(schema) } } })
const inPath = (name, schema) => ({ name, in: 'path', required: true, schema })
const inQuery = (name, schema, more = {}) => ({ name, in: 'query', schema, ...more })

describe('ASP.NET', () => {
  const inEachType = (schema) => ({
    content: Object.fromEntries(['text/plain', 'application/json', 'text/json'].map((type) => [type, { schema }])),
  })

  test('an object is sent as JSON unless text is asked for, also as an error', async () => {
    const responses = { 200: inEachType(object({ id: INTEGER })), 400: inEachType(object({ title: STRING })) }
    const mock = await start(
      api({
        '/issues/{id}': { get: { parameters: [inPath('id', INTEGER)], responses } },
        '/version': { get: { responses: { 200: inEachType(STRING) } } },
      }),
    )
    const typeOf = async (path, accept) => (await mock.send(path, { headers: { accept } })).headers['content-type']

    expect(await typeOf('/issues/1', '*/*')).toMatch(/^application\/json/)
    expect(await typeOf('/issues/x', 'application/json')).toMatch(/^application\/json/)
    expect(await typeOf('/issues/1', 'text/plain')).toMatch(/^text\/plain/)
    expect(await typeOf('/version', '*/*')).toMatch(/^text\/plain/)
  })

  test('a TimeSpan is one', async () => {
    expect(await generate({ type: 'string', format: 'date-span' })).toMatch(/^\d\d:\d\d:\d\d$/)
  })

  test('`test` sends a JSON Patch that applies', async () => {
    const record = object({ id: INTEGER, title: STRING })
    const content = { 'application/json-patch+json': { schema: list(object({ op: STRING, path: STRING })) } }
    const patch = { requestBody: { content }, responses: { 200: json(record) } }
    const document = api({
      '/issues': reading(list(record)),
      '/issues/{id}': { parameters: [inPath('id', INTEGER)], patch },
    })
    const mock = await start(document, { stateful: true })

    expect((await reported(['test', fileOf(document), '--target', mock.url, '--write'])).findings).toEqual([])
    expect(await mock.requests({ method: 'PATCH', status: 200 })).not.toEqual([])
  })
})

test.for([
  [String.raw`\A[a-z]+\z`, 'abc', 'Aabcz'],
  [String.raw`^[a-z]+\Z`, 'abc', 'abcZ'],
  [String.raw`^[\p{L}\-\_ ]+$`, 'é-_ b', '{1}'],
  [String.raw`^[\p{L}-_\w-.]+$`, 'é-.', 'a b'],
  [String.raw`^\p{Alnum}+\P{Digit}$`, 'a1b', 'a11'],
  [String.raw`^[\p{Upper}\p{Punct}]+$`, 'A[`~', 'a'],
  [String.raw`^\p{IsGreek}+$`, 'αβ', 'ab'],
  [String.raw`^(?P<year>\d{4})$`, '2024', '24'],
  [String.raw`^\\A\_$`, '\\A_', '_'],
])('the pattern %s is read as it was meant', async ([pattern, valid, invalid]) => {
  const text = { type: 'string', pattern }
  const mock = await start(api({ '/': reading(object({ text }), [inQuery('q', text)]) }))
  const statusFor = async (value) => (await mock.send(`/?q=${encodeURIComponent(value)}`)).status
  const { text: made } = (await mock.send('/')).json

  expect([await statusFor(valid), await statusFor(invalid), await statusFor(made)]).toEqual([200, 422, 200])
})

test("springdoc's pageable pages from 0 and sorts", async () => {
  const pageable = {
    type: 'object',
    properties: { page: { ...INTEGER, minimum: 0 }, size: INTEGER, sort: list(STRING) },
  }
  const sort = object({ sorted: BOOLEAN, unsorted: BOOLEAN })
  const page = object({ content: list(object({ id: INTEGER })), number: INTEGER, totalPages: INTEGER, sort })
  const mock = await start(api({ '/accounts': reading(page, [inQuery('pageable', pageable)]) }), { stateful: true })

  for (const number of [0, 1, 2, 3]) {
    const { json: answer } = await mock.send(`/accounts?page=${number}&size=2&sort=id,desc`)
    expect(answer).toMatchObject({ number, content: [{ id: 10 - 2 * number }, { id: 9 - 2 * number }] })
    expect(answer.sort.unsorted).toBe(!answer.sort.sorted)
  }
})

test("JSON:API's filters and sort name attributes", async () => {
  const article = object({ id: STRING, attributes: object({ title: STRING, words: INTEGER }) })
  const filter = inQuery('filter', { type: 'object', additionalProperties: STRING }, { style: 'deepObject' })
  const articles = ['a', 'b', 'a'].map((title, words) => ({ id: `n${words}`, attributes: { title, words } }))
  const document = api({ '/articles': reading(object({ data: list(article) }), [filter, inQuery('sort', STRING)]) })
  const mock = await start(document, { stateful: true, data: { articles } })

  expect((await mock.send('/articles?filter[title]=a&sort=-words')).json.data).toEqual([articles[2], articles[0]])
})

describe("a gRPC gateway's resource name spans segments", () => {
  const named = (name, pattern) => reading(object({ name: STRING }), [inPath(name, { ...STRING, pattern })])
  const document = api({
    '/v1/{name}': named('name', 'projects/[^/]+'),
    '/v1/{name_1}': named('name_1', '^projects/[^/]+/tickets/[^/]+$'),
    '/v1/{name}:describe': named('name', 'projects/[^/]+'),
  })

  test('in a request', async () => {
    const mock = await start(document)
    const paths = ['projects/p1', 'projects%2Fp1', 'projects/p1/tickets/7', 'projects/p1:describe', 'projects/p1/other']
    const answers = await Promise.all(paths.map((path) => mock.send(`/v1/${path}`)))

    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200, 404])
    expect(answers[0].json).toEqual({ name: 'projects/p1' })
  })

  test('for `check` and `test`', async () => {
    const mock = await start(document)

    expect((await reported(['check', fileOf(document)])).findings).toEqual([])
    expect((await reported(['test', fileOf(document), '--target', mock.url])).findings).toEqual([])
    const answered = await mock.requests({ status: 200 })
    expect(answered.filter(({ path }) => path.startsWith('/v1/projects/')).length).toBeGreaterThanOrEqual(3)
  })
})

test('the `{}` of FastAPI is answered with an object', async () => {
  const mock = await start(api({ '/health': reading({}) }))

  expect((await mock.send('/health')).json).toEqual({})
})

test("Django REST framework's bare foreign keys lead somewhere, and a transfer to another account", async () => {
  const transfer = object({ id: INTEGER, category: INTEGER, fromAccountId: INTEGER, toAccountId: INTEGER })
  const others = reading(list(object({ id: INTEGER })))
  const document = api({ '/transfers': reading(list(transfer)), '/categories': others, '/accounts': others })
  const { json: transfers } = await (await start(document, { stateful: true })).send('/transfers')

  expect(transfers.map(({ category }) => category)).toEqual([1, 1, 2, 2, 3, 3, 4, 4, 5, 5])
  expect(transfers.filter((each) => each.fromAccountId === each.toAccountId)).toEqual([])
})

test('a callback names the record that was created', async () => {
  const event = object({ transferId: INTEGER, transfer: object({ id: INTEGER }) })
  const callbacks = { done: { '{$request.query.to}': { post: { requestBody: json(event), responses: NO_CONTENT } } } }
  const post = { responses: { 201: json(object({ id: INTEGER })) }, callbacks }
  const [client, mock] = [await listener(), await start(api({ '/transfers': { post } }))]
  const { id } = (await mock.send(`/transfers?to=${client.url}`, { method: 'POST' })).json

  await eventually(() => expect(JSON.parse(client.received[0].body)).toEqual({ transferId: id, transfer: { id } }))
})
