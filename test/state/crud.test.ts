import { createRequire } from 'node:module'
import { describe, expect, test } from 'vitest'
import { SHOP } from '../support/command.js'
import { api, json, NO_CONTENT, object, ref, start } from '../support/mock.js'

const STRING = { type: 'string' }
const KETTLE = { name: 'Copper Kettle', category: 'kitchen', price: 64.5 }
const shop = (options = {}) => start(SHOP, { stateful: true, security: false, errors: true, ...options })

test('a round on the shop', async () => {
  const mock = await shop()
  const created = await mock.send('/v1/products', { json: { ...KETTLE, stock: 3, id: 1, slug: 'mine' } })
  const { id, createdAt } = created.json
  const path = `/products/${id}`

  expect([created.status, created.headers.location]).toEqual([201, `${mock.url}/v1${path}`])
  expect(created.json).toEqual({ ...KETTLE, stock: 3, id: 11, slug: 'copper-kettle', createdAt, updatedAt: createdAt })
  expect((await mock.send(path)).json).toEqual(created.json)
  expect((await mock.send('/products')).json).toMatchObject({ total: 11, data: expect.arrayContaining([created.json]) })
  expect((await mock.send(path, { method: 'PATCH', json: { price: 50 } })).json).toMatchObject({
    price: 50,
    stock: 3,
    createdAt,
  })
  expect((await mock.send(path, { method: 'PUT', json: KETTLE })).json).toEqual({
    ...KETTLE,
    id,
    slug: 'copper-kettle',
    createdAt,
    updatedAt: expect.any(String),
  })
  expect((await mock.send(path, { method: 'DELETE' })).status).toBe(204)
  for (const method of ['GET', 'DELETE'])
    expect(await mock.send(path, { method })).toMatchObject({ status: 404, json: { code: 404 } })
  expect((await mock.send('/products', { json: KETTLE })).json.id).toBe(12)
})

test.for(['2.0', '3.0'])('a round on the Swagger Petstore, in version %s', async (version) => {
  const mock = await start(createRequire(import.meta.url)(`@readme/oas-examples/${version}/json/petstore.json`), {
    stateful: true,
    security: false,
  })
  const send = (path, request = {}) => mock.send(path, { ...request, headers: { accept: 'application/json' } })
  const pet = { name: 'Luna', photoUrls: [], status: 'sold' }
  // This Petstore documents only failures for its writes.
  const path = new URL((await send('/pet', { json: pet })).headers.location).pathname
  const { json: stored } = await send(path)

  expect(stored).toMatchObject(pet)
  expect((await send('/pet/findByStatus?status=sold')).json).toContainEqual(stored)
  expect((await send('/pet/findByStatus?status=pending')).json).not.toContainEqual(stored)
  await send('/pet', { method: 'PUT', json: { ...stored, name: 'Nala' } })
  expect((await send(path)).json.name).toBe('Nala')
  await send(path, { method: 'DELETE' })
  expect((await send(path)).status).toBe(404)

  await send('/user', { json: { username: 'mira', firstName: 'Mira' } })
  expect((await send('/user/mira')).json.firstName).toBe('Mira')
})

test('starting records agree with each other, and repeat', async () => {
  const mock = await shop()
  const { json: orders } = await mock.send('/orders')

  for (const order of orders.data) {
    expect((await mock.send(`/orders/${order.id}`)).json).toEqual(order)
    expect((await mock.send(`/customers/${order.customerId}/orders`)).json.data).toContainEqual(order)
    for (const { productId } of order.items) expect((await mock.send(`/products/${productId}`)).status).toBe(200)
  }
  expect((await (await shop()).send('/orders')).json.data).toEqual(orders.data)
})

test('a list keeps the order of creation', async () => {
  const mock = await shop({ data: { products: [{ id: 9 }, { id: 2 }] } })
  await mock.send('/products', { json: KETTLE })

  expect((await mock.send('/products')).json.data.map(({ id }) => id)).toEqual([9, 2, 10])
})

test('nested records belong to their parent, and go with it', async () => {
  const mock = await shop()
  const { id } = (await mock.send('/products', { json: KETTLE })).json
  const { json: review } = await mock.send(`/products/${id}/reviews`, { json: { rating: 5 } })

  expect((await mock.send(`/products/${id}/reviews`)).json).toEqual([{ ...review, productId: id }])
  expect((await mock.send('/products/1/reviews')).json.map(({ productId }) => productId)).toEqual([1, 1, 1])
  await mock.send(`/products/${id}`, { method: 'DELETE' })
  expect((await mock.send(`/products/${id}/reviews`)).status).toBe(404)
})

test('filters, search, sort and next links act on the records', async () => {
  const products = [30, 10, 50, 20, 40].map((price) => ({
    name: price === 20 ? 'Teapot' : 'Mug',
    price,
    category: price > 40 ? 'living' : 'kitchen',
  }))
  const mock = await shop({ data: { products } })
  const prices = ({ data }) => data.map(({ price }) => price)
  const { json: first } = await mock.send('/products?category=kitchen&sort=-price&limit=3')
  const last = await (await fetch(first.next)).json()

  expect([prices(first), first.total, prices(last), last.next]).toEqual([[40, 30, 20], 4, [10], null])
  expect(prices((await mock.send('/products?maxPrice=30&q=MUG')).json)).toEqual([30, 10])
})

describe('real shapes', () => {
  function resource({
    idName,
    id,
    list = (item) => ({ type: 'array', items: item }),
    wrap = (item) => item,
    parameters = [],
    annotation,
  }) {
    const schemas = {
      Summary: object({ [idName]: id, title: STRING }),
      Detail: { ...object({ [idName]: id, title: STRING, views: { type: 'integer' } }) },
      Draft: object({ title: STRING }),
    }
    const patches = { 'application/merge-patch+json': {}, 'application/json-patch+json': {} }
    const paths = {
      '/notes': {
        get: { parameters, responses: { 200: json(list(ref('Summary'))) } },
        post: { requestBody: json(wrap(ref('Draft'))), responses: { 201: json(wrap(ref('Detail'))) } },
      },
      '/notes/{key}': {
        'x-specimen-resource': annotation,
        parameters: [{ name: 'key', in: 'path', schema: id }],
        get: { responses: { 200: json(wrap(ref('Detail'))) } },
        patch: { requestBody: { content: patches }, responses: { 200: json(wrap(ref('Detail'))) } },
      },
      '/notes/{key}/publish': { post: { responses: NO_CONTENT } },
    }
    return start(api(paths, { components: { schemas } }), { stateful: true, errors: true })
  }

  test.for([
    ['noteId', { type: 'integer', minimum: 1000 }],
    ['id', { ...STRING, format: 'uuid' }],
    ['id', { ...STRING, pattern: '^N-\\d{5}$' }],
    ['slug', STRING],
    ['name', STRING],
    ['handle', STRING, { id: 'handle' }],
  ])('the id %s, %j', async ([idName, id, annotation]) => {
    const mock = await resource({ idName, id, annotation })
    const created = await Promise.all(
      Array.from({ length: 5 }, async () => (await mock.send('/notes', { json: { title: 'Same' } })).json),
    )

    expect(new Set(created.map((note) => note[idName])).size).toBe(5)
    for (const summary of (await mock.send('/notes')).json) {
      expect((await mock.send(`/notes/${encodeURIComponent(summary[idName])}`)).json).toEqual({
        ...summary,
        views: expect.any(Number),
      })
    }
  })

  test('envelopes and cursors', async () => {
    const list = (item) =>
      object({
        results: { type: 'array', items: item },
        meta: object({ totalCount: { type: 'integer' }, nextCursor: { type: ['string', 'null'] } }),
      })
    const parameters = [
      { name: 'cursor', in: 'query', schema: STRING },
      { name: 'page_size', in: 'query', schema: { type: 'integer', default: 4 } },
    ]
    const mock = await resource({
      idName: 'id',
      id: { type: 'integer' },
      list,
      wrap: (item) => object({ data: item }),
      parameters,
    })
    expect((await mock.send('/notes', { json: { data: { title: 'New' } } })).json.data).toMatchObject({
      id: 11,
      title: 'New',
    })

    const pages = [(await mock.send('/notes')).json]
    while (pages.at(-1).meta.nextCursor)
      pages.push((await mock.send(`/notes?cursor=${pages.at(-1).meta.nextCursor}`)).json)
    expect(pages.map(({ results, meta }) => `${results.map(({ id }) => id)} of ${meta.totalCount}`)).toEqual([
      '1,2,3,4 of 11',
      '5,6,7,8 of 11',
      '9,10,11 of 11',
    ])
  })

  test('both kinds of patch, and a JSON Patch applies whole or not at all', async () => {
    const mock = await resource({ idName: 'id', id: { type: 'integer' } })
    const patch = (kind, body) =>
      mock.send('/notes/1', {
        method: 'PATCH',
        json: body,
        headers: { 'content-type': `application/${kind}-patch+json` },
      })
    const retitle = { op: 'replace', path: '/title', value: 'B' }

    expect((await patch('merge', { title: 'A', id: 5 })).json).toMatchObject({ id: 1, title: 'A' })
    expect((await patch('json', [retitle, { op: 'test', path: '/id', value: 2 }])).status).toBe(409)
    expect((await patch('json', [retitle, { op: 'replace', path: '/views', value: 'x' }])).status).toBe(422)
    expect((await patch('json', [{ op: 'add', path: '/__proto__/x', value: 1 }])).status).toBe(422)
    expect((await mock.send('/notes/1')).json.title).toBe('A')
    expect((await patch('json', [retitle])).json.title).toBe('B')
  })

  test.for([
    ['no bodies', {}, {}],
    [
      'only examples',
      json(undefined, { example: { notes: [{ id: 1, title: 'A' }] } }),
      json(undefined, { example: { id: 1, title: 'A' } }),
    ],
    [
      'a list around each record',
      json({ type: 'array', items: object({ id: { type: 'integer' }, title: STRING }) }),
      json({ type: 'array', items: object({ id: { type: 'integer' }, title: STRING }) }),
    ],
  ])('a description with %s', async ([, list, item]) => {
    const paths = {
      '/notes': { get: { responses: { 200: list } }, post: { requestBody: json({}), responses: { 201: {} } } },
      '/notes/{id}': { get: { responses: { 200: item } } },
    }
    const mock = await start(api(paths), { stateful: true })
    const { location } = (await mock.send('/notes', { json: { title: 'Mine' } })).headers

    for (const path of ['/notes', new URL(location).pathname])
      expect((await mock.send(path)).text).toMatch(/"title":"Mine"/)
  })

  test('a list of ids', async () => {
    const paths = {
      '/notes': {
        get: { responses: { 200: json({ type: 'array', items: STRING }) } },
        post: { responses: { 201: json(STRING) } },
      },
      '/notes/{id}': { get: { responses: { 200: json(object({ id: STRING })) } } },
    }
    const mock = await start(api(paths), { stateful: true })
    const { json: id } = await mock.send('/notes', { method: 'POST' })

    expect([(await mock.send('/notes')).json.at(-1), (await mock.send(`/notes/${id}`)).json]).toEqual([id, { id }])
  })

  test('what is not CRUD, or is opted out, goes to the ordinary mock', async () => {
    const mock = await resource({ idName: 'id', id: { type: 'integer' }, annotation: false })

    expect([
      (await mock.send('/notes/999/publish', { method: 'POST' })).status,
      (await mock.send('/notes/999')).json.id,
    ]).toEqual([204, 999])
  })
})

test("50 sessions writing at once never see each other's records", async () => {
  const mock = await shop({ data: { products: [] } })
  const namesSeen = async (session) => {
    const headers = { 'specimen-session': session }
    await Promise.all([1, 2, 3].map(() => mock.send('/products', { headers, json: { ...KETTLE, name: session } })))
    return (await mock.send('/products', { headers })).json.data.map(({ name }) => name)
  }
  const sessions = Array.from({ length: 50 }, (_, index) => `worker ${index}`)

  expect(await Promise.all(sessions.map(namesSeen))).toEqual(sessions.map((session) => [session, session, session]))
  expect((await mock.send('/products')).json.total).toBe(0)
})

test('1,000 concurrent POSTs give 1,000 distinct ids', async () => {
  const mock = await shop()
  const created = await Promise.all(Array.from({ length: 1000 }, () => mock.send('/products', { json: KETTLE })))

  expect(new Set(created.map((response) => response.json.id)).size).toBe(1000)
  expect((await mock.send('/products')).json.total).toBe(1010)
})
