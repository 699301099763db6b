// Which request bodies a mock accepts, and which it refuses.
import { expect, test } from 'vitest'
import { api30, json, NO_CONTENT, object, ref, start } from '../support/mock.js'

const FORM = 'application/x-www-form-urlencoded'
const STRING = { type: 'string' }
const INTEGER = { type: 'integer' }

/** A mock whose `POST /a` requires a body of this media type. */
function accepting(type, media, { responses = NO_CONTENT, ...more } = {}) {
  return start(
    api30({ '/a': { post: { requestBody: { required: true, content: { [type]: media } }, responses } } }, more),
  )
}
const statusOf = async (mock, request) => (await mock.send('/a', request)).status
const typed = (type, body) => ({ headers: { 'content-type': type }, body })

test('a required readOnly property need not be sent, also in a oneOf branch', async () => {
  const schemas = {
    Wire: object({ receipt: { ...INTEGER, readOnly: true }, account: STRING }),
    Voucher: object({ issued: { ...STRING, readOnly: true }, coupon: STRING }),
  }
  const schema = { oneOf: [ref('Wire'), ref('Voucher')] }
  const mock = await accepting('application/json', { schema }, { components: { schemas } })

  expect(await statusOf(mock, { json: { account: 'A-77' } })).toBe(204)
  expect(await statusOf(mock, { json: { coupon: 'SPRING' } })).toBe(204)
  expect(await statusOf(mock, { json: { account: 5 } })).toBe(422)
  expect(await statusOf(mock, { json: {} })).toBe(422)
})

test('a component that is used twice takes null only where it is nullable', async () => {
  const schemas = {
    Trip: object({ from: ref('Stop'), to: ref('Stop') }),
    Stop: object({ town: STRING, platform: { ...INTEGER, nullable: true } }),
  }
  const more = { responses: { 200: json(ref('Trip')) }, components: { schemas } }
  const mock = await accepting('application/json', { schema: ref('Trip') }, more)
  const stop = (town, platform) => ({ town, platform })
  const aStop = stop(expect.any(String), expect.toBeOneOf([null, expect.toSatisfy(Number.isInteger)]))

  expect(await mock.send('/a', { json: { from: stop('Aster', null), to: stop('Birch', null) } })).toMatchObject({
    status: 200,
    json: { from: aStop, to: aStop },
  })
  expect(await statusOf(mock, { json: { from: stop(null, 1), to: stop('Birch', 2) } })).toBe(422)
  expect(await statusOf(mock, { json: { from: stop('Aster', 1), to: stop('Birch', 'two') } })).toBe(422)
})

test('unevaluatedProperties admits the keys that any part of an allOf declares', async () => {
  const allOf = [{ properties: { berths: INTEGER } }, { properties: { colour: STRING } }]
  const schema = { type: 'object', allOf, unevaluatedProperties: false }
  const mock = await accepting('application/json', { schema }, { openapi: '3.1.0' })

  expect(await statusOf(mock, { json: { berths: 2, colour: 'moss' } })).toBe(204)
  expect(await statusOf(mock, { json: { berths: 2, stove: true } })).toBe(422)
  expect(await statusOf(mock, { json: { berths: 'two' } })).toBe(422)
})

test.for(['', '; charset=utf-8'])("a vendor's +json type is validated as JSON, followed by %j", async (parameter) => {
  const type = 'application/vnd.garden.v3+json'
  const mock = await accepting(type, { schema: object({ grams: INTEGER }) })

  expect(await statusOf(mock, typed(type + parameter, '{"grams":20}'))).toBe(204)
  expect(await statusOf(mock, typed(type + parameter, '{"grams":"some"}'))).toBe(422)
})

test("a form's field whose encoding is JSON is parsed before it is validated", async () => {
  const schema = object({ order: object({ loaves: INTEGER, flour: STRING }, { required: ['loaves'] }) })
  const mock = await accepting(FORM, { schema, encoding: { order: { contentType: 'application/json' } } })
  const form = (order) => typed(FORM, `order=${encodeURIComponent(JSON.stringify(order))}`)

  expect(await statusOf(mock, form({ loaves: 6, flour: 'rye' }))).toBe(204)
  expect(await statusOf(mock, form({ flour: 'rye' }))).toBe(422)
})

test('a csv list in a Swagger 2.0 form is split, and each item is validated', async () => {
  const list = { type: 'array', minItems: 3, collectionFormat: 'csv', items: { ...INTEGER, maximum: 49 } }
  const parameters = [{ name: 'balls', in: 'formData', required: true, ...list }]
  const post = { consumes: [FORM], parameters, responses: NO_CONTENT }
  const mock = await start({ swagger: '2.0', paths: { '/a': { post } } })

  expect(await statusOf(mock, typed(FORM, 'balls=4,17,33'))).toBe(204)
  expect(await statusOf(mock, typed(FORM, 'balls=4,17,80'))).toBe(422)
  expect(await statusOf(mock, typed(FORM, 'balls=4,17'))).toBe(422)
})

test('a multipart body is refused when a part is missing or wrong', async () => {
  const schema = object({ caption: STRING, dpi: { ...INTEGER, minimum: 72 }, sheet: { ...STRING, format: 'binary' } })
  const mock = await accepting('multipart/form-data', { schema })
  async function upload(fields) {
    const body = new FormData()
    for (const [name, value] of Object.entries(fields)) body.append(name, value)
    return (await fetch(`${mock.url}/a`, { method: 'POST', body })).status
  }
  const sheet = new File(['line one\nline two'], 'map.bin')

  expect(await upload({ caption: 'Harbour map', dpi: '300', sheet })).toBe(204)
  expect(await upload({ caption: 'Harbour map', dpi: '300' })).toBe(422)
  expect(await upload({ caption: 'Harbour map', dpi: '10', sheet })).toBe(422)
})
