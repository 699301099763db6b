import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { folder, ROOT } from '../support/command.js'
import { page } from '../support/docs.js'
import { api, json, object, start } from '../support/mock.js'
import { readdirSync } from 'node:fs'

const BLOG = {
  users: { count: 3, item: { id: { gen: 'sequence', start: 1 }, name: { gen: 'name.fullName' } } },
  posts: {
    count: 9,
    item: { author: { ref: 'users[*].id', sequential: true }, likes: { gen: 'sequence', start: 10, increment: 10 } },
  },
}
const ids = (response) => response.json.map(({ id }) => id)

describe('a template as a REST API', () => {
  test('offers its first record, without the id, as the request to try', async () => {
    const mock = await start(BLOG)
    const { id, ...fields } = (await mock.send('/posts')).json[0]
    const { sample } = (await mock.send('/_specimen/operation?method=POST&path=/posts')).json

    expect([id, JSON.parse(sample.body)]).toEqual([expect.anything(), fields])
  })

  test('lists, filters, sorts and pages one data set', async () => {
    const mock = await start(BLOG)
    const page = await mock.send('/posts?sort=-likes&limit=2&page=2&likes_gte=30')

    expect((await mock.send('/users/2')).json).toEqual((await mock.send('/users')).json[1])
    expect([ids(page), page.headers['x-total-count']]).toEqual([[7, 6], '7'])
    expect(ids(await mock.send('/posts?author=1&author=3&offset=4'))).toEqual([7, 9])
    expect(ids(await mock.send('/users/2/posts'))).toEqual([2, 5, 8])
    expect([(await mock.send('/users/9')).status, (await mock.send('/users/9/posts')).status]).toEqual([404, 404])
  })

  test('takes writes', async () => {
    const mock = await start(BLOG)
    const created = await mock.send('/users/2/posts', { json: { likes: 0, draft: true } })
    await mock.send('/posts/2', { method: 'DELETE' })

    expect([created.json, created.headers.location]).toEqual([
      { id: 10, author: 2, likes: 0, draft: true },
      `${mock.url}/posts/10`,
    ])
    expect(ids(await mock.send('/users/2/posts'))).toEqual([5, 8, 10])
    expect((await mock.send('/posts', { json: { likes: 'many' } })).status).toBe(422)
  })

  test.for([
    ['${uuid.v4}', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/],
    ['${ulid}', /^0[\dA-Z]{25}$/],
  ] as const)('a new record gets an id like %s, unless the client chooses one', async ([id, style]) => {
    const mock = await start({ $format: 'jgd/v1', version: '1', entities: { notes: { count: 2, fields: { id } } } })
    for (const note of [{}, {}, { id: 'mine' }]) await mock.send('/notes', { json: note })

    expect(ids(await mock.send('/notes'))).toEqual([...Array(4).fill(expect.stringMatching(style)), 'mine'])
    expect((await mock.send('/notes/mine')).json).toEqual({ id: 'mine' })
  })

  test('filters and sorts by the members of an object', async () => {
    const home = {
      city: { gen: 'choice', options: ['Ghent', 'Porto'], sequential: true },
      up_to: { gen: 'sequence', start: 1 },
    }
    const mock = await start({ users: { count: 4, item: { home } } })
    await mock.send('/users', { json: {} })
    const found = async (query) => ids(await mock.send(`/users?${query}`))

    expect(await found('home.city=Porto')).toEqual([2, 4])
    expect(await found('home.city=Oslo')).toEqual([])
    expect(await found('home.up_to=3')).toEqual([3])
    expect(await found('home.up_to_gte=2&sort=home.city,-home.up_to')).toEqual([3, 4, 2])
  })

  test.for(readdirSync(join(ROOT, 'specs/templates')))(
    'the sample %s is served, by a valid description',
    async (name) => {
      const mock = await start(join(ROOT, 'specs/templates', name))
      const { json: description } = await mock.send('/_specimen/openapi.json')

      expect(await new Validator().validate(description)).toEqual({ valid: true })
      for (const path of Object.keys(description.paths).filter((template) => !template.includes('{'))) {
        const { status, headers } = await mock.send(path)
        expect([status, headers['sl-violations']]).toEqual([200, undefined])
      }
      expect(mock.warnings).toEqual([])
    },
  )
})

test('a template without collections is served at /, and counts on with -d', async () => {
  const [steady, dynamic] = [await start({ '|n': 'seq()' }), await start({ '|n': 'seq()' }, { dynamic: true })]
  const twice = async (mock) => [(await mock.send('/')).json.n, (await mock.send('/')).json.n]

  expect([await twice(steady), await twice(dynamic)]).toEqual([
    [1, 1],
    [1, 2],
  ])
})

test('a bare schema is served at /, by a valid description', async () => {
  const mock = await start({
    $id: 'https://example.com/a',
    ...object({ a: { $ref: '#/$defs/a' } }),
    $defs: { a: { const: 1 } },
  })

  expect((await mock.send('/')).json).toEqual({ a: 1 })
  expect(await new Validator().validate((await mock.send('/_specimen/openapi.json')).json)).toEqual({ valid: true })
})

describe('x-template', () => {
  const templated = (template) =>
    api({
      '/a/{id}': {
        get: {
          parameters: [{ name: 'id', in: 'path', schema: { type: 'integer' } }],
          responses: { 200: json(object({ id: { maximum: 9 } }), { 'x-template': template, example: { id: 0 } }) },
        },
      },
    })

  test('comes by $ref, reads the request, and is checked against the schema', async () => {
    const path = folder({
      'api.json': templated({ $ref: 't/one.jgd' }),
      't/one.jgd': { $format: 'jgd/v1', version: '1', root: { fields: { id: '${request.path.id}' } } },
    })
    const mock = await start(join(path, 'api.json'))

    expect((await mock.send('/a/7')).json).toEqual({ id: 7 })
    expect((await mock.send('/a/70')).headers['sl-violations']).toContain('must be <= 9')
  })

  const result = { shelfId: 7, title: 'Results for tea', codes: [expect.any(String), expect.any(String)] }

  test.for([
    ['collections', { results: [result, result] }],
    ['jgd', { id: 7, name: 'Mira', first: 'new' }],
    ['eval', { id: 7, trace: 't1', page: 1 }],
    ['pipe', { id: 7, trace: 't1', firstTag: 'new' }],
  ] as const)('the page on %s shows how to read the request', async ([language, expected]) => {
    const shown = parse(/## Reading the request[^]*?```\w+\n([^]*?)```/.exec(page(`docs/templates/${language}.md`))[1])
    const post = {
      parameters: [
        { name: 'id', in: 'path', schema: { type: 'integer' } },
        { name: 'limit', in: 'query', schema: { type: 'integer' } },
      ],
      requestBody: json({}),
      responses: { 200: json({}, { 'x-template': shown['x-template'] ?? shown }) },
    }
    const mock = await start(api({ '/a/{id}': { post } }))
    const request = { json: { name: 'Mira', tags: ['new'] }, headers: { 'x-trace-id': 't1' } }

    expect([(await mock.send('/a/7?q=tea&limit=2', request)).json, mock.warnings]).toEqual([expected, []])
  })

  test('in a response that operations share, it follows the options of each', async () => {
    const template = { $format: 'jgd/v1', version: '1', root: { fields: { city: '${address.cityName}' } } }
    const responses = { 200: { $ref: '#/components/responses/Place' } }
    const inLocale = (locale) => ({ get: { 'x-schema-faker': { locale }, responses } })
    const components = { responses: { Place: json({}, { 'x-template': template }) } }
    const mock = await start(api({ '/ru': inLocale('ru'), '/en': inLocale('en') }, { components }))

    expect((await mock.send('/ru')).json.city).toMatch(/\p{Script=Cyrillic}/u)
    expect((await mock.send('/en')).json.city).not.toMatch(/\p{Script=Cyrillic}/u)
  })

  test('a request that asks it for too much is refused, and the next is answered', async () => {
    const list = (item) => ({ array: { size: { ref: 'request.path.id' }, item } })
    const mock = await start(templated({ grid: { item: { cells: list(list(list({ gen: 'address.city' }))) } } }))

    expect(await mock.send('/a/120')).toMatchObject({
      status: 500,
      json: { detail: expect.stringContaining('response-values') },
    })
    expect((await mock.send('/a/2')).json.grid[0].cells.flat(2)).toHaveLength(8)
  })

  test('a broken one warns at the start, and says why when asked for', async () => {
    const mock = await start(templated({ '|id': 'uid()' }))

    expect(mock.warnings).toMatchObject([{ code: 'unknown-name' }])
    expect(await mock.send('/a/1')).toMatchObject({ status: 500, json: { detail: expect.stringContaining('uuid') } })
  })
})
