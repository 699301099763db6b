import { Faker, en } from '@faker-js/faker'
import { describe, expect, test } from 'vitest'
import { createGenerator, generate } from '../../src/index.js'
import { SHOP } from '../support/command.js'
import { api, json, object, start } from '../support/mock.js'

const STRING = { type: 'string' }
const LIST = { type: 'array', items: { type: 'integer' } }
const OPTIONAL = {
  type: 'object',
  required: ['a'],
  properties: { a: STRING, b: STRING, c: STRING, d: STRING, e: STRING },
}
const TREE = { type: 'object', properties: { child: { $ref: '#' } } }
const depthOf = (node) => (node.child ? 1 + depthOf(node.child) : 0)

async function withWarnings(schema, options = {}) {
  const warnings = []
  return {
    value: await generate(schema, {
      seed: 1,
      dialect: 'schema',
      onWarning: (warning) => warnings.push(warning),
      ...options,
    }),
    warnings,
  }
}

test.for([
  [{ requiredOnly: true }, OPTIONAL, (value) => Object.keys(value), ['a']],
  [{ optionalsProbability: 0, alwaysFakeOptionals: true }, OPTIONAL, (value) => Object.keys(value).length, 5],
  [{ 'optionals-probability': 0.5, 'fixed-probabilities': true }, OPTIONAL, (value) => Object.keys(value).length, 3],
  [{ pruneProperties: ['a'], ignoreProperties: ['b', /^[cd]$/] }, OPTIONAL, (value) => Object.keys(value), ['e']],
  [
    { omitNulls: true, sortProperties: true },
    object({ z: { const: 1 }, n: { type: 'null' }, a: { const: 2 } }),
    JSON.stringify,
    '{"a":2,"z":1}',
  ],
  [{ fillProperties: true }, { ...OPTIONAL, additionalProperties: true }, (value) => Object.keys(value).length, 7],
  [{ fillProperties: false }, { additionalProperties: STRING }, (value) => value, {}],
  [
    { useDefaultValue: true, useExamplesValue: true },
    object({ a: { default: 1, examples: [2] }, b: { examples: [3] } }),
    (value) => value,
    { a: 1, b: 3 },
  ],
  [
    { useDefaultValue: true, replaceEmptyByRandomValue: true },
    { ...STRING, default: '' },
    (value) => value !== '',
    true,
  ],
  [
    { useExamplesValue: true, filterExampleDefaults: true, requiredOnly: true },
    { ...OPTIONAL, examples: [{ a: 'x', b: 'y' }] },
    (value) => value,
    { a: 'x' },
  ],
  [
    { minItems: 9, maxItems: 9 },
    object({ a: LIST, b: { ...LIST, maxItems: 2 }, c: { ...LIST, minItems: 12 } }),
    (value) => Object.values(value).map((list) => list.length),
    [9, 2, 12],
  ],
  [{ defaultMinItems: 6, maxDefaultItems: 6 }, LIST, (value) => value.length, 6],
  [
    { minLength: 20, maxLength: 20 },
    object({ a: STRING, b: { ...STRING, maxLength: 4 }, c: { format: 'date' } }),
    (value) => Object.values(value).map((text) => text.length),
    [20, 4, 10],
  ],
  [{ defaultRandExpMax: 1 }, { pattern: '^a+$' }, (value) => value, 'a'],
  [{ refDepth: 4 }, TREE, depthOf, 4],
  [{ refDepthMax: 0 }, TREE, depthOf, 0],
  [{ refDepthMin: 3, refDepthMax: 3, optionalsProbability: 0 }, TREE, depthOf, 3],
  [{ refDepthMax: 9, maxDepth: 2 }, TREE, depthOf, 2],
  [
    { minDateTime: '2031-03-01', maxDateTime: '2031-03-20' },
    { format: 'date-time' },
    (value) => value.slice(0, 7),
    '2031-03',
  ],
  [
    { minDateTime: -1000, maxDateTime: 0, now: '2040-05-05T12:00:30Z' },
    { format: 'date-time' },
    (value) => value.slice(0, 16),
    '2040-05-05T12:00',
  ],
  [{ now: '1990-01-01' }, { format: 'date' }, (value) => value.slice(0, 3), '198'],
  [{ locale: 'de-DE' }, object({ country: STRING }), (value) => value.country, 'Deutschland'],
  [{ defaultInvalidTypeProduct: 42 }, { type: 'whatsit' }, (value) => value, 42],
  [{ ignoreMissingRefs: true }, object({ a: { $ref: '#/nowhere' } }), (value) => Object.keys(value), ['a']],
  [{ propAliases: { 'x-one-of': 'enum' } }, { 'x-one-of': ['only'] }, (value) => value, 'only'],
])('the options %j', async ([options, schema, observe, expected]) => {
  const { value } = await withWarnings(schema, { count: 10, ...options })

  expect(value.map((each) => observe(each))).toEqual(Array(10).fill(expected))
})

test.for([
  [{ failOnInvalidTypes: true }, { type: 'whatsit' }, 'There is no type "whatsit"'],
  [{ failOnInvalidFormat: true }, { type: 'string', format: 'whatsit' }, 'There is no format "whatsit"'],
  [{ validateSchemaVersion: true }, { $schema: 'http://json-schema.org/draft-07/schema#' }, 'older than draft 2019-09'],
  [{}, { $ref: '#/nowhere' }, 'leads nowhere'],
  [{ minItems: -1 }, LIST, 'The option "minItems" cannot be -1. Give a whole number, 0 or more.'],
])('the options %j make an error of %j', ([options, schema, message]) =>
  expect(withWarnings(schema, options)).rejects.toThrow(message),
)

test('an unknown type and a misspelt format warn once, and a made-up format is quiet', async () => {
  const text = (format) => ({ type: 'string', format })
  const properties = {
    age: { type: 'intger' },
    to: text('emial'),
    cc: text('Email'),
    key: text('ulid'),
    size: text('uint32'),
  }
  const { warnings } = await withWarnings({ type: 'array', minItems: 3, items: { properties } }, { count: 2 })

  expect(warnings).toMatchObject([
    { pointer: '/items/properties/age/type', remedy: 'Did you mean "integer"?' },
    { pointer: '/items/properties/to/format', remedy: 'Did you mean "email"?' },
  ])
})

test('an unknown option warns with the nearest, and a retired one is quiet', async () => {
  const { warnings } = await withWarnings({ ...LIST, 'x-schema-faker': { minItem: 2, renderTitle: false } })

  expect(warnings).toMatchObject([
    { code: 'unknown-option', pointer: '/x-schema-faker/minItem', remedy: 'Did you mean "minItems"?' },
  ])
})

test('options are layered: root keys, the operation, the caller, then Prefer', async () => {
  const size = (n) => ({ minItems: n, maxItems: n })
  const get = { responses: { 200: json(LIST) } }
  const document = api(
    { '/root': { get }, '/own': { get: { ...get, 'x-json-schema-faker': size(6) } } },
    { 'x-schema-faker': size(5), 'x-json-schema-faker': size(4) },
  )
  const [plain, overridden] = [await start(document), await start(document, size(7))]
  const lengths = await Promise.all([
    plain.send('/root'),
    plain.send('/own'),
    overridden.send('/own'),
    overridden.send('/own?__items=8'),
  ])

  expect(lengths.map((response) => response.json.length)).toEqual([5, 6, 7, 8])
})

test('two documents in one process keep their own options, and their bytes, under interleaved requests', async () => {
  const document = (options) =>
    api(
      {
        '/a/{id}': {
          get: {
            responses: {
              200: json({
                type: 'array',
                items: object({ country: STRING, name: { ...STRING, 'x-faker': 'person.fullName' } }),
              }),
            },
          },
        },
      },
      { 'x-schema-faker': options },
    )
  const mocks = [
    await start(document({ locale: 'de', minItems: 7, maxItems: 7 }), { dynamic: true, seed: 1 }),
    await start(document({ locale: 'fr', maxItems: 1 }), { dynamic: true, seed: 1 }),
  ]
  const alone = [(await mocks[0].send('/a/1')).text, (await mocks[1].send('/a/1')).text]
  const mixed = await Promise.all(Array.from({ length: 60 }, (_, index) => mocks[index % 2].send(`/a/${index % 3}`)))

  mixed.forEach(({ json: list, text }, index) => {
    expect(list.map(({ country }) => country)).toEqual(index % 2 === 0 ? Array(7).fill('Deutschland') : ['France'])
    expect(text === alone[index % 2]).toBe(index % 3 === 1)
  })
})

describe('faker and chance', () => {
  test.for([
    [{ 'x-faker': 'name.findName' }, /^\S+ \S+/],
    [{ faker: { 'finance.amount': [100, 999, 2, '$'] } }, /^\$\d{3}\.\d\d$/],
    [{ faker: { 'string.alpha': 4 } }, /^[a-zA-Z]{4}$/],
    [{ faker: { 'datatype.number': { min: 5, max: 5 } } }, /^5$/],
    [{ faker: { 'random.arrayElement': [['x', 'y']] } }, /^[xy]$/],
    [{ faker: { 'phone.phoneNumber': '##-##' } }, /^\d\d-\d\d$/],
    [{ faker: { fake: '{{address.stateAbbr}}/{{number.int(9)}}' } }, /^[A-Z]{2}\/\d$/],
    [{ faker: 'date.past', format: 'date' }, /^2025-\d\d-\d\d$/],
    [{ 'x-chance': { email: { domain: 'example.test' } } }, /@example\.test$/],
    [{ chance: { pickone: [['p', 'q']] } }, /^[pq]$/],
    [{ chance: 'guid' }, /^[\da-f-]{36}$/],
    [{ faker: 'lorem.paragraph', maxLength: 5 }, /^.{1,5}$/],
  ])('%j is honoured and seeded', async ([keywords, shape]) => {
    const [first, second] = [
      await withWarnings({ ...STRING, ...keywords }),
      await withWarnings({ ...STRING, ...keywords }),
    ]

    expect(first).toEqual({ value: expect.stringMatching(shape), warnings: [] })
    expect(second.value).toBe(first.value)
  })

  test('it is honoured without -d', async () => {
    const mock = await start(
      api({
        '/a': {
          get: {
            responses: {
              200: json(object({ n: { type: 'integer', 'x-faker': { 'number.int': { min: 7000, max: 7000 } } } })),
            },
          },
        },
      }),
    )

    expect((await mock.send('/a')).json).toEqual({ n: 7000 })
  })

  test.for([
    ['faker', 'person.firstNam', 'Did you mean "person.firstName"?'],
    ['faker', 'person.constructor'],
    ['faker', 'constructor.constructor'],
    ['faker', '__proto__.toString'],
    ['faker', { 'helpers.fake': '{{person.firstName.constructor}}' }],
    ['chance', 'constructor'],
    ['chance', 'mixin'],
  ])('%s: %j is no method', async ([keyword, method, remedy = expect.any(String)]) => {
    expect(await withWarnings({ type: 'boolean', [keyword]: method })).toMatchObject({
      value: expect.any(Boolean),
      warnings: [{ code: 'unknown-method', remedy }],
    })
  })
})

test('autoIncrement counts on across records, and template and jsonPath read other fields', async () => {
  const user = object({
    id: { type: 'integer', autoIncrement: true, initialOffset: 100 },
    label: { ...STRING, template: 'user #{id}' },
  })
  const pointer = { type: 'integer', jsonPath: { path: '$.users[*].id', cycle: true } }
  const [first, second] = await generate(
    object({ users: { type: 'array', items: user }, refs: { type: 'array', items: pointer } }),
    { count: 2, minItems: 2, maxItems: 2, resolveJsonPath: true },
  )

  expect(first).toEqual({
    users: [
      { id: 100, label: 'user 100' },
      { id: 101, label: 'user 101' },
    ],
    refs: [100, 101],
  })
  expect(second.refs).toEqual([102, 103])
})

describe('extensions', () => {
  const schema = object({
    a: { ...STRING, format: 'ticket' },
    b: { type: 'array', minItems: 2, maxItems: 2, items: { 'x-turn': 'n' } },
    c: { faker: { 'acme.sku': [7] } },
    d: { chance: 'coin2' },
  })
  const plugin = {
    formats: { ticket: (random) => `T-${random.int(5, 5)}` },
    keywords: {
      turn: (value, { state, schemaPath, outputPath }) =>
        `${value}${(state.n = (state.n ?? 0) + 1)} ${schemaPath} ${outputPath}`,
    },
    faker: { 'acme.sku': (faker, n) => `SKU${n}${faker.string.numeric(0)}` },
    chance: { coin2: (chance) => chance.pickone(['edge']) },
  }

  test('have their own state and paths, and do not leak', async () => {
    const generator = await createGenerator(schema, plugin)

    expect(generator.generate()).toEqual({
      a: 'T-5',
      b: ['n1 /properties/b/items /b/0', 'n2 /properties/b/items /b/1'],
      c: 'SKU7',
      d: 'edge',
    })
    expect(generator.generate().b[0]).toMatch(/^n3/)
    expect((await generate(schema, plugin)).b[0]).toMatch(/^n1/)
    expect((await withWarnings(schema)).value.a).not.toBe('T-5')
  })

  test("take json-schema-faker's outputTransform, random and extensions", async () => {
    const faker = Object.assign(new Faker({ locale: en }), { shop: { motto: () => 'mend it' } })
    const outputTransform = (value, _schema, path) => (path === '/a' ? value.toUpperCase() : value)
    const options = { extensions: { faker }, outputTransform, random: () => 0.5 }
    const make = () => generate(object({ a: { faker: 'shop.motto' }, b: { format: 'uuid' } }), options)

    expect(await make()).toEqual({ a: 'MEND IT', b: (await make()).b })
  })
})

test('the library picks a part of a description, and hands values to senders', async () => {
  const sent = []
  const products = await generate(SHOP, {
    schema: 'Product',
    count: 2,
    senders: [{ send: (product, { index }) => sent.push([index, product.id]) }],
  })

  expect(sent).toEqual(products.map((product, index) => [index, product.id]))
  expect(await generate(SHOP, { operation: 'get /products' })).toHaveProperty('data.0.price')
  await expect(generate(SHOP, { schema: 'Prodcut' })).rejects.toThrow('Did you mean "Product"?')
})
