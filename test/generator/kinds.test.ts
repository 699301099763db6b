// Things that come in kinds: `oneOf` with a discriminator, and parents that have one.
import { describe, expect, test } from 'vitest'
import { generate } from '../../src/index.js'
import { api, json, object, ref, start } from '../support/mock.js'

const STRING = { type: 'string' }
const ID = { type: 'integer', readOnly: true }
const KINDS = {
  Van: { allOf: [ref('Vehicle'), object({ load: { type: 'integer' } })] },
  Bike: { allOf: [ref('Vehicle'), object({ bell: { type: 'boolean' } })] },
}
const vehicle = (more = {}, kind = STRING) => object({ id: ID, kind }, more)
const discriminator = (mapping) => ({ discriminator: { propertyName: 'kind', mapping } })
const MAPPING = { van: 'Van', lorry: 'Van', bike: 'Bike' }

function fleet(schemas, root = ref('Vehicle')) {
  const paths = {
    '/vehicles': {
      get: {
        parameters: [{ name: 'kind', in: 'query', schema: STRING }],
        responses: { 200: json({ type: 'array', items: root, minItems: 10 }) },
      },
      post: { requestBody: json(root), responses: { 201: json(root) } },
    },
    '/vehicles/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
      get: { responses: { 200: json(root) } },
    },
  }
  return api(paths, { components: { schemas: { ...KINDS, ...schemas } } })
}

const tagged = (name, more) => ({ [name]: { ...KINDS[name], ...more } })
const narrowed = (name, kind) => tagged(name, { properties: { kind: { const: kind } } })
const UNION = fleet(
  { Vehicle: vehicle(), Any: { oneOf: [ref('Van'), ref('Bike')], ...discriminator(MAPPING) } },
  ref('Any'),
)
const IMPLIED = fleet({ Vehicle: vehicle(discriminator()) })

describe.for([
  ['a parent without a mapping', IMPLIED, 'Van', 'Bike'],
  ["a parent in Swagger 2's form", fleet({ Vehicle: vehicle({ discriminator: 'kind' }) }), 'Van', 'Bike'],
  ['a parent with a mapping', fleet({ Vehicle: vehicle(discriminator(MAPPING)) }), 'van', 'bike'],
  ['a parent with an enum', fleet({ Vehicle: vehicle(discriminator(), { enum: ['BIKE', 'VAN'] }) }), 'VAN', 'BIKE'],
  [
    'subclasses that name their tags',
    fleet({
      Vehicle: vehicle(discriminator()),
      ...tagged('Van', { 'x-ms-discriminator-value': 'v' }),
      ...narrowed('Bike', 'b'),
    }),
    'v',
    'b',
  ],
  ['a oneOf', UNION, 'van', 'bike'],
])('%s', ([, document, van, bike]) => {
  const kindOf = ({ kind, load, bell }) => `${kind.replace('lorry', 'van')} ${typeof load} ${typeof bell}`

  test.for([false, true])('lists each kind, filters by it and echoes it, with stateful %s', async (stateful) => {
    const mock = await start(document, { stateful, errors: true })
    const kinds = async (query) => [...new Set((await mock.send(`/vehicles${query}`)).json.map(kindOf))].sort()
    const [vans, bikes] = [`${van} number undefined`, `${bike} undefined boolean`]

    expect(await kinds('')).toEqual([bikes, vans])
    expect(await kinds(`?kind=${bike}`)).toEqual([bikes])
    const created = await mock.send('/vehicles', { json: { kind: bike, bell: false } })
    expect(created.json).toEqual({ id: expect.any(Number), kind: bike, bell: false })
    if (stateful) expect((await mock.send(`/vehicles/${created.json.id}`)).json).toEqual(created.json)
  })
})

test.for([
  [UNION, { kind: 'lorry', load: 3 }, false],
  [IMPLIED, { kind: 'Vehicle' }, false],
  [IMPLIED, { kind: 'Boat' }, true],
  [UNION, { kind: 'boat', load: 3 }, true],
])('a tag comes back as it was sent (%#)', async ([document, sent, stateful]) => {
  const mock = await start(document, { stateful })
  expect((await mock.send('/vehicles', { json: sent })).json).toEqual({ id: expect.any(Number), ...sent })
})

test("the values of a parent's enum that no subclass has are the parent's", async () => {
  const mock = await start(fleet({ Vehicle: vehicle(discriminator(), { enum: ['van', 'boat', 'tram'] }) }))
  const { json: all } = await mock.send('/vehicles', { headers: { prefer: 'items=40' } })
  expect([...new Set(all.map((each) => `${each.kind} ${'load' in each}`))].sort()).toEqual([
    'boat false',
    'tram false',
    'van true',
  ])
  expect((await mock.send('/vehicles', { json: { kind: 'tram' } })).json).toEqual({
    id: expect.any(Number),
    kind: 'tram',
  })
})

describe('a class between a parent and its subclasses', () => {
  const Camper = { allOf: [ref('Van'), object({ beds: { type: 'integer' } })] }
  const vans = (Vehicle, more = {}) => fleet({ Vehicle, Camper, ...more }, ref('Van'))
  const kindsAt = async (mock, path) => [
    ...new Set((await mock.send(path)).json.map((each) => `${each.kind} ${'beds' in each}`)),
  ]

  test.for([false, true])('is itself until a subclass is asked for, with stateful %s', async (stateful) => {
    const mock = await start(vans(vehicle(discriminator())), { stateful, errors: true })
    const sent = { kind: 'Camper', load: 1, beds: 2 }

    expect(await kindsAt(mock, '/vehicles')).toEqual(['Van false'])
    expect((await mock.send('/vehicles', { json: sent })).json).toEqual({ id: expect.any(Number), ...sent })
    if (!stateful) expect(await kindsAt(mock, '/vehicles?kind=Camper')).toEqual(['Camper true'])
  })

  test.for([
    ['a mapping', vehicle(discriminator({ bike: 'Bike', camper: 'Camper' }))],
    ['an enum', vehicle(discriminator(), { enum: ['bike', 'camper'] })],
  ])('stands for its subclasses where %s has no tag for it', async ([, parent]) => {
    expect(await kindsAt(await start(vans(parent)), '/vehicles')).toEqual(['camper true'])
  })

  test('keeps a tag that its subclass only inherits', async () => {
    const Van = { allOf: [ref('Vehicle'), object({ kind: { const: 'v' } })] }
    expect(await kindsAt(await start(vans(vehicle(discriminator()), { Van })), '/vehicles')).toEqual(['v false'])
  })
})

test("a request is checked against a parent alone, whichever subclass's tag it has", async () => {
  expect((await (await start(IMPLIED)).send('/vehicles', { json: { kind: 'Van' } })).status).toBe(201)
})

test('a body that fits no branch is told of its unknown tag', async () => {
  const { status, json } = await (await start(UNION)).send('/vehicles', { json: { kind: 'boat' } })
  expect(status).toBe(422)
  expect(json.validation).toMatchObject([
    { location: ['body', 'kind'], message: expect.stringMatching(/van, lorry, bike/) },
  ])
})

test("branches that accept each other's objects get no key but a rival's", async () => {
  const open = (name) => ({ type: 'object', properties: { kind: STRING, [name]: { type: 'integer' } } })
  const values = await generate({ oneOf: [open('load'), open('gears')] }, { seed: 1, count: 40 })
  expect([...new Set(values.flatMap(Object.keys))].sort()).toEqual(['gears', 'kind', 'load'])
})

test("a branch's fields mean what its own name says, and not its parent's", async () => {
  const $defs = { Base: object({ id: STRING }), Card: { allOf: [{ $ref: '#/$defs/Base' }, object({ brand: STRING })] } }
  const { brand } = await generate({ anyOf: [{ $ref: '#/$defs/Card' }], $defs }, { seed: 1 })
  expect(brand).toMatch(/visa|mastercard|amex|discover/i)
})
