// Documents of thousands of values: where counting stops them, and that it changes nothing in those that fit.
import { describe, expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/core/limits.js'
import { Random } from '../../src/fake/random.js'
import { valuesIn } from '../support/capped.js'
import { array, block, compile, failure, generate, jgd, jgdRoot, NOW } from './harness.js'

const number = (min, max) => ({ gen: 'number', min, max })
const upTo = (max, of) => ({ count: [0, max], of })
const within = (limits) => ({ bounded: true, limits: { ...DEFAULT_LIMITS, ...limits } })

describe('a template whose size shows only while it is made stops at the limit', () => {
  const LIMITS = { responseValues: 10_000, responseSize: 320_000 }
  const [KEY, GEN] = ['${tally}', { gen: 'tally' }]
  const N = { ref: 'request.query.n' }
  const entity = { count: 100, fields: { v: upTo(50, KEY) } }
  const entities = Object.fromEntries([...'abcde'].map((name) => [name, entity]))
  const sources = { count: 5, item: { big: array(50, 'x') } }

  test.each([
    ['counts from a range', 'values', 'jgd', jgdRoot({ v: upTo(1200, KEY) }, { count: 2000 })],
    ['three levels', 'values', 'jgd', jgdRoot({ v: upTo(300, upTo(300, KEY)) }, { count: 100 })],
    ['entities that each fit', 'values', 'jgd', jgd({ entities })],
    ['optional parts', 'values', 'jgd', jgdRoot({ v: { optional: { of: [KEY, KEY, KEY, KEY] } } }, { count: 3000 })],
    ['unique items', 'values', 'jgd', jgdRoot({ id: KEY, v: upTo(40, 1) }, { count: 2000, uniqueBy: ['id'] })],
    ['prose', 'size', 'jgd', jgdRoot({ n: KEY, v: '${lorem.paragraphs(5)}' }, { count: 1000 })],
    ['counts from a sequence', 'values', 'collections', block(2000, { v: array({ gen: 'sequence' }, GEN) })],
    ['counts from the request', 'values', 'collections', block(100, { v: array(N, array(N, GEN)) })],
    [
      'counts from a field',
      'values',
      'collections',
      block(500, { n: number(0, 500), v: array({ ref: 'this.n' }, GEN) }),
    ],
    ['a choice of lists', 'values', 'collections', block(500, { v: { gen: 'choice', options: [1, array(900, GEN)] } })],
    ['filtered values', 'values', 'collections', block(200, { v: array([0, 200], { ...GEN, filter: ['x'] }) })],
    [
      'copies of other items',
      'values',
      'collections',
      { sources, ...block(300, { n: GEN, v: { ref: 'sources[*]' } }) },
    ],
    ['long strings', 'size', 'collections', block(800, { n: GEN, v: { gen: 'string', maxLength: 1000 } })],
    ['bindings', 'values', 'collections', block(5000, { $unused: array([0, 100], GEN) })],
  ])('%s', (_name, limit, dialect, data) => {
    let calls = 0
    const tally = () => ++calls
    const extensions = { keys: { tally }, generators: { tally } }
    const options = { ...within(LIMITS), extensions, request: { query: { n: 120 } } }

    expect(failure(() => generate(dialect, data, options)).remedy).toContain(`--limit response-${limit}=`)
    expect(calls).toBeGreaterThan(0)
    // The last item may yet be thrown away, so it can come on top of the limit.
    expect(calls).toBeLessThan(1.1 * LIMITS.responseValues)
  })
})

describe('what a seed gives does not depend on the limits', () => {
  test.each([
    ['jgd', jgdRoot({ id: '${uuid.v4}', v: upTo(9, '${lorem.words(0, 40)}') }, { count: 2000 })],
    ['collections', block(3000, { $a: { b: number(0, 9) }, v: array({ ref: '$a.b' }, { gen: 'string' }) })],
    ['pipe', { '|v': 'str(8) -> array(100) -> array(100)' }],
    ['eval', Array(6000).fill({ $$eval: 'uuidv4()' })],
  ])('in %s', (dialect, data) => {
    const free = generate(dialect, data)
    const responseValues = valuesIn(free)

    expect(generate(dialect, data, within({}))).toEqual(free)
    expect(generate(dialect, data, within({ responseValues }))).toEqual(free)
    expect(failure(() => generate(dialect, data, within({ responseValues: responseValues - 1 }))).code).toBe(
      'limit-exceeded',
    )
  })

  test('a unique list is as long under any limit that lets it be made', () => {
    const data = jgdRoot({ v: { min: 1, max: 3000, integer: true } }, { count: 3000, uniqueBy: ['v'] })

    expect(generate('jgd', data, within({ responseValues: 10_000 }))).toEqual(generate('jgd', data))
  })

  test('in templates made at random, with limits that they reach exactly', () => {
    const random = new Random('limits')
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
      const data = jgdRoot({ v: field(3000 / count) }, { count })
      const free = generate('jgd', data, { seed })
      const text = JSON.stringify(free)
      const exact = within({ responseValues: valuesIn(free), responseSize: Buffer.byteLength(text) })
      expect(JSON.stringify(generate('jgd', data, { seed, ...exact }))).toBe(text)
    }
  })
})

describe('a large document', () => {
  const user = { id: { gen: 'sequence', start: 1 }, token: { gen: 'uuid' } }

  test('leaves its sequences for the next to count on from', () => {
    const next = compile('collections', block(3000, user), { bounded: true }).start({ seed: 1, now: NOW })
    const items = [...next().t, ...next().t]
    expect(items.findIndex(({ id }, index) => id !== index + 1)).toBe(-1)
    expect(new Set(items.map(({ token }) => token)).size).toBe(6000)
  })

  test('starts as a small one does', () => {
    const items = (count) => generate('collections', block(count, user), { bounded: true }).t
    expect(items(90_000).slice(0, 5000)).toEqual(items(5000))
  })

  test('does not change an entity with its own seed', () => {
    const own = { seed: 5, count: 50, fields: { name: '${name.firstName}' } }
    const beside = (count) =>
      generate('jgd', jgd({ entities: { other: { count, fields: { id: '${uuid.v4}' } }, own } }))
    expect(beside(10_000).own).toEqual(beside(1).own)
  })

  test('calls a plugin once for each value, and counts its draws', () => {
    let calls = 0
    const keys = { next: (_args, { random }) => `${++calls} ${random.int(0, 1e15)}` }
    const data = jgdRoot({ v: upTo(40, '${next}') }, { count: 3000 })
    const texts = generate('jgd', data, { bounded: true, extensions: { keys } }).flatMap(({ v }) => v)
    expect(texts.map((text) => Number.parseInt(text))).toEqual(Array.from({ length: calls }, (_, index) => index + 1))
    expect(new Set(texts.map((text) => text.split(' ')[1])).size).toBe(calls)
    expect(calls).toBeGreaterThan(50_000)
  })
})

test('a list that runs out of unique items is not taken for a long one', () => {
  const data = jgdRoot({ n: '${address.stateName}', v: upTo(200, 1) }, { count: 1e5, uniqueBy: ['n'] })
  expect(generate('jgd', data, within({ responseValues: 500_000 }))).toHaveLength(50)
})

test('many short lists that run out of unique items are served, and no limit changes them', () => {
  const tags = { count: 4, uniqueBy: ['n'], fields: { n: { min: 1, max: 3, integer: true } } }
  const data = jgdRoot({ tags }, { count: 1000 })
  const served = generate('jgd', data, within({}))

  expect(served.filter((user) => user.tags.length === 3).length).toBeGreaterThan(990)
  expect(served).toEqual(generate('jgd', data))
})

test('the retries of a large item that can never be unique end early', () => {
  let calls = 0
  const data = jgdRoot({ id: 1, n: '${tally}', v: { count: 100_000, of: 1 } }, { count: 2, uniqueBy: ['id'] })

  expect(generate('jgd', data, { ...within({}), extensions: { keys: { tally: () => ++calls } } })).toHaveLength(1)
  expect(calls).toBeLessThan(30)
})

test('a long string is drawn as short ones are', () => {
  const text = (length) => generate('pipe', { '|v': `str(${length})` }).v
  expect(text(5000).slice(0, 100)).toBe(text(100))
})
