import { describe, expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/documents/limits.js'
import { Random } from '../../src/fake/random.js'
import { failure, generate, jgd, jgdRoot } from './harness.js'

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
    ['prose', 'jgd', jgdRoot({ n: KEY, v: '${lorem.paragraphs(100)}' }, { count: 800 }), 'size', 700],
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

/** Generates the template again, with limits that its output reaches exactly. */
function expectToFitExactly(dialect, data, options = {}) {
  const free = generate(dialect, data, options)
  const limits = {
    ...DEFAULT_LIMITS,
    responseValues: valuesIn(free),
    responseSize: Buffer.byteLength(JSON.stringify(free)),
  }
  expect(JSON.stringify(generate(dialect, data, { ...options, bounded: true, limits }))).toBe(JSON.stringify(free))
}

describe('large items at the start do not speak for the rest', () => {
  const firstOnly = (large, small) => ({
    gen: 'choice',
    options: [large, ...Array(9).fill(small)],
    sequential: 'blocks',
  })
  const size = firstOnly(100, 0)
  const texts = { count: 10, item: { text: firstOnly('x'.repeat(500), '') } }
  const inOrder = { ref: 'texts[*]', sequential: 'blocks' }

  test.each([
    ['a choice in turn', block(3000, { v: firstOnly(array(100, 1), 1) })],
    ['a size in turn', block(3000, { v: array(size, 1) })],
    ['a size by way of a field', block(3000, { a: { n: size }, v: array({ ref: 'this.a.n' }, 1) })],
    ['a falling sequence', block(800, { v: array({ gen: 'sequence', start: 800, increment: -1 }, 1) })],
    ['a reference in turn', { texts, ...block(3000, { v: inOrder }) }],
    ['a binding in turn', { texts, ...block(3000, { $a: inOrder, v: { expr: '${$a.text}' } }) }],
    ['a spread in turn', { texts, ...block(3000, { '...': inOrder, v: { ref: 'this.text' } }) }],
  ])('%s', (_name, data) => expectToFitExactly('collections', data))

  test('a plugin', () => {
    let calls = 0
    const extensions = { keys: { fading: () => (calls++ % 3000 < 300 ? 'x'.repeat(500) : '') } }
    for (const v of ['${fading}', 'a ${fading}'])
      expectToFitExactly('jgd', jgdRoot({ v }, { count: 3000 }), { extensions })
  })

  test('a list that runs out of unique items', () => {
    const fields = { n: { min: 1, max: 300, integer: true }, v: { count: [0, 200], of: 1 } }
    const limits = { ...DEFAULT_LIMITS, responseValues: 1_500_000 }
    expect(
      generate('jgd', jgdRoot(fields, { count: 1e5, uniqueBy: ['n'] }), { bounded: true, limits }).length,
    ).toBeLessThan(301)
  })
})

describe('sizes that go together do not even out', () => {
  const SEEDS = Array.from({ length: 12 }, (_, seed) => seed)
  const n = { ref: 'this.n' }
  const many = (value) => Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`v${index}`, value]))

  test.each([
    ['lists of one field', 'collections', block(1, { n: number(0, 100), ...many(array(n, 1)) })],
    ['a field read inside a list', 'collections', block(1, { n: number(0, 30), v: array(300, array(n, 1)) })],
    ['copies of a drawn list', 'collections', block(3, { n: array([0, 9], 1), v: array(1000, n) })],
    ['entities with one seed', 'jgd', (seed) => jgd({ entities: many({ seed, count: [0, 100], fields: { a: 1 } }) })],
  ])('%s', (_name, dialect, data) => {
    for (const seed of SEEDS) expectToFitExactly(dialect, typeof data === 'function' ? data(seed) : data, { seed })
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
    expectToFitExactly('jgd', jgdRoot({ v: field(3000 / count) }, { count }), { seed })
  }
})

test('a long string is drawn as short ones are', () => {
  const text = (length) => generate('pipe', { '|v': `str(${length})` }).v
  expect(text(5000).slice(0, 100)).toBe(text(100))
})
