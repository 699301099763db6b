import { join } from 'node:path'
import { expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/core/limits.js'
import { CAPPED } from '../support/capped.js'
import { folder, serve } from '../support/command.js'
import { api, json, NO_CONTENT, send } from '../support/mock.js'
import { array, block, compile, failure, generate, jgdRoot, NOW } from './harness.js'

const HUGE = 1e15
const field = (v, count = 1) => ({ t: { count, item: { big: HUGE, v } } })
const big = { ref: 'this.big' }
const doubling = (write, length = 60) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`n${n}`, n === 0 ? 'ha' : write(`n${n - 1}`)]))
const nested = (open, inside, close, depth) => open.repeat(depth) + inside + close.repeat(depth)

const TOO_LARGE = [
  ['values', 'pipe', { '|v': 'uuid() -> array(1000) -> array(1000) -> array(1000)' }],
  ['size', 'pipe', { '|v': `str(${HUGE})` }],
  ['values', 'collections', field(1, HUGE)],
  ['values', 'collections', field({ array: { size: big, item: {} } })],
  ['size', 'collections', field({ gen: 'string', length: big })],
  ['size', 'collections', field({ gen: 'string', length: 100_000 }, 100_000)],
  ['size', 'collections', field({ gen: 'string', regex: '((a?){99999}){99999}' })],
  ['size', 'collections', field({ gen: 'lorem', paragraphs: big })],
  ['values', 'collections', { t: { item: { $unused: { count: HUGE, value: 1 } } } }],
  ['values', 'jgd', jgdRoot({ v: { count: [HUGE, 2 * HUGE], of: '${name.name}' } })],
  ['size', 'jgd', jgdRoot({ v: '${markdown.listItems(${number.numberWithFormat(^############)})}' })],
  ['size', 'jgd', jgdRoot({ v: '${internet.password(99999999999999999999999)}' })],
]

test.each([
  ...TOO_LARGE,
  ['size', 'eval', doubling((last) => ({ $$eval: `${last} ~ ${last}` }))],
  ['values', 'eval', doubling((last) => [{ $$eval: last }, { $$eval: last }])],
  ['size', 'collections', { t: { item: doubling((last) => ({ expr: `\${this.${last}}\${this.${last}}` })) } }],
])('a bounded template is refused for its %s: %s %#', (limit, dialect, data) => {
  expect(failure(() => generate(dialect, data, { bounded: true }))).toMatchObject({
    code: 'limit-exceeded',
    remedy: expect.stringContaining(`response-${limit}`),
  })
})

test.each(TOO_LARGE)(
  'without bounds, what cannot fit in memory is still an error: %s %s %#',
  (_limit, dialect, data) => {
    expect(failure(() => generate(dialect, data)).cause).toContain('would not fit in memory')
  },
)

test('a mock with a heap of 512 MB refuses each kind of excess, and goes on', async () => {
  const upTo = (max, of) => ({ count: [0, max], of })
  const bindings = (depth) => ({ list: array(900_000, 1), $inner: depth === 0 ? 1 : bindings(depth - 1) })
  const templates = [
    ...TOO_LARGE.map(([limit, , data]) => [limit, data]),
    ['size', doubling((last) => ({ $$eval: `${last} ~ ${last}` }))],
    ['values', doubling((last) => [{ $$eval: last }, { $$eval: last }])],
    ['values', jgdRoot({ v: upTo(1000, upTo(1000, upTo(1000, {}))) })],
    ['values', block(1000, { v: array([0, 1000], array([0, 1000], {})) })],
    ['values', block(1, bindings(100))],
    ['size', jgdRoot({ v: nested('${lorem.words(${internet.password(9000000)}', '', ')}', 100) })],
    [
      'size',
      {
        ...doubling((last) => ({ $$eval: `${last} ~ ${last}` }), 23),
        v: { $$eval: nested('((n22 | upper) == ', '1', ')', 100) },
      },
    ],
  ]
  const routes = templates.map(([, template], index) => [
    `/${index}`,
    { get: { responses: { 200: json({}, { 'x-template': template }) } } },
  ])
  const description = api({ ...Object.fromEntries(routes), '/ok': { get: { responses: NO_CONTENT } } })
  const { url } = await serve(['mock', join(folder({ 'api.json': description }), 'api.json'), '-v', 'silent'], CAPPED)

  for (const [index, [limit]] of templates.entries()) {
    const detail = expect.stringContaining(`--limit response-${limit}=`)
    expect(await send(url, `/${index}`)).toMatchObject({ status: 500, json: { detail } })
  }
  expect((await send(url, '/ok')).status).toBe(204)
})

test.each([
  ['eval', { a: ['é', { $$eval: '1 + 1' }], b: { $$eval: 'a' } }, 7],
  ['pipe', { '|a': 'str(3) -> array(2)', b: [{}] }, 6],
  ['jgd', jgdRoot({ n: { min: 1, max: 3, integer: true } }, { count: 3, uniqueBy: ['n'] }), 7],
  ['pipe', { a: 'a "quoted"\\ line\n\u0001' }, 2],
  ['pipe', { 'a"': [0, -9, 10, -100, 2 ** 53 - 1, 1e21, 0.5, '\\', '\u007f'] }, 11],
  ['collections', { t: { item: { n: [1, 2, 3], $last: [1, 2] } } }, 7],
  ['collections', { t: { count: 2, item: { $a: { b: 1 }, n: { m: { ref: '$a.b' } } } } }, 8],
])('a %s document may reach the limits exactly', (dialect, data, values) => {
  const size = Buffer.byteLength(JSON.stringify(generate(dialect, data)))
  const start = (responseValues, responseSize) =>
    compile(dialect, data, { bounded: true, limits: { ...DEFAULT_LIMITS, responseValues, responseSize } }).start({
      seed: 1,
      now: NOW,
    })
  expect(start(values, size)()).toEqual(generate(dialect, data))
  expect(failure(() => start(values - 1, size)()).remedy).toContain('response-values')
  expect(failure(() => start(values, size - 1)()).remedy).toContain('response-size')
})

test.each([
  ['eval', (depth) => ({ $$eval: nested('(', '1', ')', depth) })],
  ['eval', (depth) => ({ $$eval: nested('not ', 'true', '', depth) })],
  ['eval', (depth) => ({ a: [0], b: { $$eval: nested('a[', '0', ']', depth) } })],
  ['pipe', (depth) => ({ '|v': nested('', 'seq()', ' -> array()', depth) })],
  ['jgd', (depth) => jgdRoot({ v: nested('${index(', '1', ')}', depth) })],
  ['collections', (depth) => field({ expr: nested('trim(', 'a', ')', depth) })],
])('an expression of %s nests up to the limit, and no further %#', (dialect, template) => {
  expect(generate(dialect, template(250))).toBeDefined()
  expect(failure(() => generate(dialect, template(20_000))).remedy).toContain('nesting')
})

test('with the nesting limit raised past the stack, the overflow is still reported', () => {
  const limits = { ...DEFAULT_LIMITS, nesting: 1e9 }
  const { cause } = failure(() => compile('eval', { $$eval: nested('(', '1', ')', 50_000) }, { limits }))
  expect(cause).toContain('too deep')
})
