import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/core/limits.js'
import { Random } from '../../src/fake/random.js'
import { compile, failure, generate, jgd, jgdRoot, NOW, warningsOf } from './harness.js'

const block = (count, item) => ({ t: { count, item } })
const array = (size, item) => ({
  array: Array.isArray(size) ? { minSize: size[0], maxSize: size[1], item } : { size, item },
})
const number = (min, max) => ({ gen: 'number', min, max })
const valuesIn = (value) =>
  Object.values(typeof value === 'object' ? (value ?? {}) : {}).reduce((sum, member) => sum + valuesIn(member), 1)

describe('a template that would pass a limit is refused before a tenth of it is made', () => {
  const [KEY, GEN] = ['${tally}', { gen: 'tally' }]
  const N = { ref: 'request.query.n' }
  const upTo = (max, of) => ({ count: [0, max], of })
  const entity = { count: 1000, fields: { v: upTo(500, KEY) } }
  const sources = { count: 5, item: { big: array(50, 'x') } }

  // The last number is how often the tally would be called on the way to the limit.
  test.each([
    ['counts from a range', 'jgd', jgdRoot({ v: upTo(1200, KEY) }, { count: 2000 }), 'values', 1e6],
    ['a few long lists', 'jgd', jgdRoot({ v: upTo(40_000, KEY) }, { count: 100 }), 'values', 1e6],
    ['four draws', 'jgd', jgdRoot({ v: upTo(900_000, KEY) }, { count: 4 }), 'values', 1e6],
    ['counts from a sequence', 'collections', block(2000, { v: array({ gen: 'sequence' }, GEN) }), 'values', 1e6],
    ['one value too many', 'collections', block(1, { n: 999_996, v: array({ ref: 'this.n' }, GEN) }), 'values', 1e6],
    ['three levels', 'jgd', jgdRoot({ v: upTo(300, upTo(300, KEY)) }, { count: 100 }), 'values', 1e6],
    [
      'entities that each fit',
      'jgd',
      jgd({ entities: Object.fromEntries([...'abcde'].map((name) => [name, entity])) }),
      'values',
      1e6,
    ],
    [
      'optional parts',
      'jgd',
      jgdRoot({ v: { optional: { of: [KEY, KEY, KEY, KEY] } } }, { count: 3e5 }),
      'values',
      5e5,
    ],
    [
      'unique items',
      'jgd',
      jgdRoot({ id: '${uuid.v4}', n: KEY, v: upTo(40, 1) }, { count: 2e5, uniqueBy: ['id'] }),
      'values',
      2e5,
    ],
    [
      'unique items that run out',
      'jgd',
      jgdRoot({ id: '${address.stateName}', v: upTo(4000, KEY) }, { count: 200, uniqueBy: ['id'] }),
      'values',
      1e6,
    ],
    ['prose', 'jgd', jgdRoot({ n: KEY, v: '${lorem.paragraphs(40)}' }, { count: 2000 }), 'size', 1750],
    [
      'text around an index',
      'jgd',
      jgdRoot({ n: KEY, v: '${index} ${internet.userAgent} ${uuid.v4}' }, { count: 3e5 }),
      'size',
      2e5,
    ],
    ['counts from the request', 'collections', block(100, { v: array(N, array(N, GEN)) }), 'values', 1e6],
    [
      'a request by way of a field',
      'collections',
      block(100, { n: N, v: array({ ref: 'this.n' }, array(N, GEN)) }),
      'values',
      1e6,
    ],
    ['counts from a generator', 'collections', block(200, { v: array(number(0, 20_000), GEN) }), 'values', 1e6],
    [
      'counts from a field',
      'collections',
      block(5000, { n: number(0, 500), v: array({ ref: 'this.n' }, GEN) }),
      'values',
      1e6,
    ],
    [
      'counts from an expression',
      'collections',
      block(4e4, { n: number(1, 9), v: array({ expr: '${this.n}0' }, GEN) }),
      'values',
      1e6,
    ],
    [
      'a choice of lists',
      'collections',
      block(500, { v: { gen: 'choice', options: [1, array(9000, GEN)] } }),
      'values',
      1e6,
    ],
    [
      'copies of other items',
      'collections',
      { sources, ...block(3e4, { n: GEN, v: { ref: 'sources[*]' } }) },
      'values',
      18e3,
    ],
    ['long strings', 'collections', block(8e4, { n: GEN, v: { gen: 'string', maxLength: 1000 } }), 'size', 6e4],
    ['bindings', 'collections', block(5e4, { n: GEN, $unused: array([0, 100], 1) }), 'values', 2e4],
  ])('%s', (_name, dialect, data, limit, callsToLimit) => {
    let calls = 0
    const tally = () => ++calls
    const extensions = { keys: { tally }, generators: { tally } }
    const { remedy } = failure(() =>
      generate(dialect, data, { bounded: true, extensions, request: { query: { n: 120 } } }),
    )
    expect(remedy).toContain(`response-${limit}`)
    expect(calls).toBeLessThan(callsToLimit / 10)
  })
})

describe('values that are compared are not all made before a refusal', () => {
  const ids = (max) => ({ count: [0, max], of: '${uuid.v4}' })
  const unique = (count, v) => ({ count, uniqueBy: ['v'], fields: { v } })
  const filtered = (definition) => block(2000, { v: array([0, 1200], { ...definition, filter: ['x'] }) })

  test.each([
    ['long unique items', 'jgd', jgd({ root: unique(2000, ids(1200)) })],
    ['a few huge unique items', 'jgd', jgd({ root: unique(8, ids(600_000)) })],
    ['many short unique lists', 'jgd', jgdRoot({ v: unique([0, 60], '${uuid.v4}') }, { count: 30_000 })],
    [
      'unique copies',
      'jgd',
      jgd({
        entities: {
          users: { count: 20_000, fields: { id: '${uuid.v4}' } },
          teams: { count: 19_000, uniqueBy: ['v'], fields: { v: { ref: 'users.id' }, w: ids(120) } },
        },
      }),
    ],
    ['a filtered generator', 'collections', filtered({ gen: 'uuid' })],
    ['a filtered choice', 'collections', filtered({ gen: 'choice', options: [{ gen: 'uuid' }] })],
  ])('%s', (_name, dialect, data) => {
    const uuid = vi.spyOn(Random.prototype, 'uuid')
    onTestFinished(() => uuid.mockRestore())
    expect(failure(() => generate(dialect, data, { bounded: true })).remedy).toContain('--limit response-')
    expect(uuid.mock.calls.length).toBeGreaterThan(0)
    expect(uuid.mock.calls.length).toBeLessThan(100_000)
  })
})

test('a list whose retries prove too many only while it is made ends early, with a warning', () => {
  const warnings = []
  const data = jgdRoot(
    { v: { min: 1, max: 50_000, integer: true }, w: '${name.firstName}' },
    { count: 50_000, uniqueBy: ['v'] },
  )
  const limits = { ...DEFAULT_LIMITS, responseValues: 300_000 }
  const items = generate('jgd', data, { bounded: true, limits, onWarning: ({ code }) => warnings.push(code) })
  expect(warnings).toEqual(['too-few-unique'])
  expect(new Set(items.map(({ v }) => v)).size).toBe(items.length)
  expect(items.length).toBeGreaterThan(40_000)
})

/** Generates the template again, with limits that its output reaches exactly, or with some room in its size. */
function expectToFit(dialect, data, options = {}, room = 1) {
  const free = generate(dialect, data, options)
  const limits = {
    ...DEFAULT_LIMITS,
    responseValues: valuesIn(free),
    responseSize: Math.floor(room * Buffer.byteLength(JSON.stringify(free))),
  }
  const held = generate(dialect, data, { ...options, bounded: true, limits })
  expect(JSON.stringify(held) === JSON.stringify(free)).toBe(true)
  return free
}

describe('a huge document is not refused at exactly its number of values, and a tenth above its size', () => {
  const firstOnly = (large, small) => ({
    gen: 'choice',
    options: [large, ...Array(9).fill(small)],
    sequential: 'blocks',
  })
  const text = (length) => ({ gen: 'string', length })
  const inTurn = (...options) => ({ gen: 'choice', options, sequential: true })
  const named = { count: [0, 100_000], of: '${name.firstName}' }

  test.each([
    ['a few wide counts', 'jgd', jgdRoot({ v: named }, { count: 6 })],
    ['optional text', 'jgd', jgdRoot({ v: { optional: { of: ['${lorem.words(0, 12)}'] } } }, { count: 110_000 })],
    ['long text at the start', 'collections', block(30_000, { v: text(firstOnly(3000, 1)) })],
    ['long text by turns', 'collections', block(30_000, { v: text(inTurn(600, 0)) })],
    [
      'a rare outlier',
      'collections',
      block(90_000, { n: 1, v: text({ gen: 'choice', options: [90, 2e5], weights: [2e4, 1] }) }),
    ],
    ['prose', 'jgd', jgdRoot({ v: '${lorem.paragraphs(0, 4000)}' }, { count: 16 })],
    [
      'items that are unique by made-up text',
      'jgd',
      jgdRoot({ id: '${internet.password(3)}', v: { count: [0, 20], of: 1 } }, { count: 25_000, uniqueBy: ['id'] }),
    ],
  ])('%s', (_name, dialect, data) => {
    const free = expectToFit(dialect, data, {}, 1.1)
    expect(valuesIn(free) > 250_000 || JSON.stringify(free).length > 8e6).toBe(true)
  })
})

describe('what a sketch might miss is still refused before most of it is made', () => {
  const UUID = { gen: 'uuid' }
  const generators = {
    size: (_options, { random }) => random.int(0, 500),
    text: () => 'x'.repeat(100),
    numbers: (_options, { random }) => Array(random.int(0, 20)).fill(1),
  }
  const state = { gen: 'address.state' }
  const joined = {
    users: { count: 5000, item: { state } },
    shops: { count: 600, item: { id: UUID, state } },
    ...block(100_000, {
      $user: { ref: 'users[*]' },
      shop: { ref: 'shops[state=$user.state].id' },
      v: array([0, 20], UUID),
      w: 'x'.repeat(30),
    }),
  }
  const rarelyLong = { gen: 'string', length: { gen: 'choice', options: [30, 1e6], weights: [2e4, 1] } }
  const refusal = (data, options) => {
    const uuid = vi.spyOn(Random.prototype, 'uuid')
    onTestFinished(() => uuid.mockRestore())
    const next = compile('collections', data, { bounded: true, extensions: { generators }, ...options })
    const { remedy } = failure(() => next.start({ seed: 1, now: NOW })({}, options?.sentSize))
    return { remedy, made: uuid.mock.calls.length }
  }

  test.each([
    ["a plugin's text", block(3000, { v: array([0, 220], { a: UUID, b: { gen: 'text' } }) }), 'size'],
    ["a plugin's count", block(5000, { v: array({ gen: 'size' }, UUID) }), 'size'],
    ['the same by way of a field', block(5000, { n: { gen: 'size' }, v: array({ ref: 'this.n' }, UUID) }), 'size'],
    ["a plugin's lists", block(1e5, { a: UUID, b: { gen: 'numbers' } }), 'values'],
    ['a join on made-up values', joined, 'size'],
    ['a rare long text', block(3e5, { a: UUID, b: rarelyLong }), 'size'],
  ])('%s', (_name, data, limit) => {
    const { remedy, made } = refusal(data)
    expect(remedy).toContain(`response-${limit}`)
    expect(made).toBeLessThan(120_000)
  })

  test('a size that is past the limit by a hair', () => {
    const data = block(90_000, { a: UUID, b: { gen: 'string', maxLength: 150 } })
    const responseSize = JSON.stringify(generate('collections', data, { seed: 1 })).length - 1
    const { remedy, made } = refusal(data, { limits: { ...DEFAULT_LIMITS, responseSize } })
    expect([remedy, made < 9000]).toEqual([expect.stringContaining('response-size'), true])
  })

  test('a size that is past the limit only as it is sent', () => {
    const sentSize = (value) => ({ values: 1, size: 3 * JSON.stringify(value).length })
    const { remedy, made } = refusal(block(3e5, { a: UUID }), { sentSize })
    expect([remedy, made < 30_000]).toEqual([expect.stringContaining('response-size'), true])
  })

  test('the sizes that a wide count gives are spread evenly on both sides of a huge document', () => {
    const data = { ids: { count: 3000, item: { id: UUID } }, ...block(1, { v: array([0, 480_000], 1), id: UUID }) }
    const lengths = Array.from({ length: 40 }, (_, seed) => generate('collections', data, { seed }).t[0].v.length)
    expect(lengths.filter((length) => length < 240_000).length).toBeGreaterThan(15)
  })
})

describe('a sketch leaves no trace in the document', () => {
  const user = { id: { gen: 'sequence', start: 1 }, token: { gen: 'uuid' } }

  test.each([3000, 90_000])('among %i items, sequences count on and no value is a stand-in', (count) => {
    const next = compile('collections', block(count, user), { bounded: true }).start({ seed: 1, now: NOW })
    const items = [...next().t, ...next().t]
    expect(items.findIndex(({ id }, index) => id !== index + 1)).toBe(-1)
    expect(new Set(items.map(({ token }) => token)).size).toBe(2 * count)
  })

  test('a large document starts as a small one does', () => {
    const items = (count) => generate('collections', block(count, user), { bounded: true }).t
    expect(items(20_000).slice(0, 100)).toEqual(items(100))
  })

  test('an entity with its own seed is the same beside a huge one', () => {
    const own = { seed: 5, count: 50, fields: { name: '${name.firstName}' } }
    const beside = (count) =>
      generate('jgd', jgd({ entities: { other: { count, fields: { id: '${uuid.v4}' } }, own } }))
    expect(beside(130_000).own).toEqual(beside(1).own)
  })

  test('a plugin is called once for each value, and its draws count', () => {
    let calls = 0
    const keys = { next: (_args, { random }) => `${++calls} ${random.int(0, 1e15)}` }
    const data = jgdRoot({ v: { count: [0, 40], of: '${next}' } }, { count: 500 })
    const texts = generate('jgd', data, { extensions: { keys } }).flatMap(({ v }) => v)
    expect(texts.map((text) => Number.parseInt(text))).toEqual(Array.from({ length: calls }, (_, index) => index + 1))
    expect(new Set(texts.map((text) => text.split(' ')[1])).size).toBe(calls)
    expect(calls).toBeGreaterThan(9000)
  })

  test('what only stand-ins get wrong is neither an error nor a warning', () => {
    const users = { count: 4000, fields: { id: '${uuid.v4}' } }
    const badges = { count: 3000, uniqueBy: ['user'], fields: { user: { ref: 'users.id' } } }
    expect(warningsOf('jgd', jgd({ entities: { users, badges } }))).toEqual([])

    const extensions = { generators: { kind: () => 'a' } }
    const item = { kind: { gen: 'kind' }, v: { ref: 'this.kind', map: { a: 1 } } }
    expect(generate('collections', block(5000, item), { extensions, bounded: true }).t.at(-1)).toEqual({
      kind: 'a',
      v: 1,
    })
  })

  test('a list that runs out of unique items is not taken for a long one', () => {
    const fields = { n: '${address.stateName}', v: { count: [0, 200], of: 1 } }
    const limits = { ...DEFAULT_LIMITS, responseValues: 500_000 }
    const items = generate('jgd', jgdRoot(fields, { count: 1e5, uniqueBy: ['n'] }), { bounded: true, limits })
    expect(items).toHaveLength(50)
  })
})

test('no template made at random is refused by limits that it reaches exactly', () => {
  const random = new Random('forecasts')
  const LEAVES = ['${index}', '${lorem.words(0, 9)}', '${lorem.sentence}', '${count} ${internet.password(0, 300)}', 7]
  const field = (room) => {
    if (room < 2) return random.pick(LEAVES)
    const max = random.int(1, Math.ceil(room))
    return random.pick([
      () => ({ count: [random.pick([0, max >> 1, max]), max], of: field(room / max) }),
      () => ({ optional: { of: field(room), prob: random.pick([0.02, 0.5, 0.98]) } }),
      () => ({ a: field(room / 2), b: field(room / 2) }),
    ])()
  }
  for (let seed = 0; seed < 100; seed++) {
    const count = random.pick([1, 10, 1000])
    expectToFit('jgd', jgdRoot({ v: field(3000 / count) }, { count }), { seed })
  }
})

test('a long string is drawn as short ones are', () => {
  const text = (length) => generate('pipe', { '|v': `str(${length})` }).v
  expect(text(5000).slice(0, 100)).toBe(text(100))
})
