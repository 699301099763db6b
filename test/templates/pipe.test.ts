import { expect, test } from 'vitest'
import { compile, distinct, failure, generate, NOW, UUID } from './harness.js'

const valueOf = (expression) => generate('pipe', { '|v': expression }).v

test.each([
  ['seq()', 1],
  [' seq ( 20 , 5 , 9 ) ', 25],
  ['seq(,4)', 4],
  ['seq(many,-2)', -2],
  ['int(3,4)', 3],
  ['int(999)', 999],
  ['str()', ''],
  ['str(0, a -> b( , \\z )', 'a -> b( \\z '],
  ["str(0,' (a, b) ' ,'it\\'s')", " (a, b) it's"],
  ['str(0,"a,b")', '"ab"'],
  ['dt()', '2001-09-09 01:46:40'],
  ["dt(%a, %e %b, '%y )", "Sun,  9 Sep, '01"],
  ["dt('(%Y)')", '(2001)'],
  ['str_from_list()', ''],
  ['str_from_list( 1 )', '1'],
  ['int_from_list( -2 )', -2],
  ['int_from_list()', null],
  ['array(2)', [null, null]],
  ['uuid() -> array(0)', []],
  ['seq()->array(2)->array()', [[1, 2]]],
])('%s gives %j', (expression, expected) => {
  expect(valueOf(expression)).toEqual(expected)
})

test('random values stay within what was asked', () => {
  expect(distinct(valueOf('int(-1,2) -> array(99)'))).toEqual([-1, 0, 1])
  expect(distinct(valueOf("str_from_list(red fir, ,' a,b') -> array(99)"))).toEqual(['', ' a,b', 'red fir'])
  expect(valueOf('str(5000,<,>)')).toMatch(/^<[A-Za-z0-9]{5000}>$/)
  expect(valueOf('uuid()')).toMatch(UUID)
  expect(valueOf('bool() -> array(5000)').filter(Boolean).length / 5000).toBeCloseTo(0.4, 1)
})

test.each([
  [5, 'needs a generator'],
  ['uuid', '"("'],
  ['uuid() x', '"uuid() x"'],
  ["str(1,'a)", 'closing quote'],
  ['Seq()', 'Did you mean "seq"?'],
  ['seq() -> uuid()', 'Only array()'],
  ['seq() -> array(-1)', 'negative'],
  ['int(1000)', '"int(1000)"'],
  ['int_from_list(1,x)', '"x" is not an integer'],
  ['dt(%Q)', '%Q'],
  ['request(path.id)', 'x-template'],
])('%j is refused when compiling', (expression, culprit) => {
  expect(failure(() => compile('pipe', [{ '|v': expression }]))).toMatchObject({
    pointer: '/0/|v',
    message: expect.stringContaining(culprit),
  })
})

test('only a key that starts with the indicator is dynamic', () => {
  const template = { z: 'uuid()', 'a|b': ['seq()'], '||x': 'seq()', '@@y': 'seq(4)' }
  expect(JSON.stringify(generate('pipe', template))).toBe('{"z":"uuid()","a|b":["seq()"],"|x":1,"@@y":"seq(4)"}')
  expect(generate('pipe', template, { indicator: '@@' })).toMatchObject({ '||x': 'seq()', y: 5 })
})

test('each occurrence keeps its own state from document to document, and a clock is read for each', () => {
  let now = NOW
  const template = compile('pipe', { '|a': 'seq() -> array(2)', '|b': 'seq()', '|at': 'dt(%S)' })
  const next = template.start({ seed: 1, now: () => (now += 1000) })
  expect([next(), next()]).toEqual([
    { a: [1, 2], b: 1, at: '41' },
    { a: [3, 4], b: 2, at: '42' },
  ])
})
