import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { compile, failure, generate, UUID } from './harness.js'

const is = (expression, extras = {}) => ({ $$eval: expression, ...extras })
const DATA = { n: 3, none: null, order: { 7: 'seven' }, grid: [[1, 2], [3]], same: [[1, 2.0], [3]], at: -1, f: '%Y' }
const valueOf = (expression) => generate('eval', { ...DATA, v: is(expression) }).v
const mistakeIn = (expression) => failure(() => compile('eval', { ...DATA, v: is(expression) }))

test.each([
  ['2 + 3 * 4 - 6 / 4', 12.5],
  ['20 - 5 - 3', 12],
  ['5 -2', 3],
  ['5 - -n', 8],
  ['-7 % 3', -1],
  ['0 * -1', 0],
  ['007', 7],
  ["`a\\n` ~ 2.5 ~ '\"'", 'a\\n2.5"'],
  ['true or false and false', true],
  ['not false and false', false],
  ['not 2 + 2 == 5', true],
  ['true == not false', true],
  ['1 < 2 == 3 < 4', true],
  ['"1" == 1', false],
  ['0.1 + 0.2 == 0.3', true],
  ['0.1 + 0.2 > 0.3', true],
  ['9007199254740990 == 9007199254740991', false],
  ['grid == same', true],
  ['grid != order', true],
  ['false and missing', false],
  ['n > 2 ? n > 5 ? 1 : 2 : missing', 2],
  ['grid.0.1', 2],
  ['grid[at][0]', 3],
  ['grid [ -2 ] . 0', 1],
  ['order["7"]', 'seven'],
  ['none', null],
  ['" Straße & Ærø v1.2 " | slugify', 'strasse-aero-v12'],
  ['"" | slugify', ''],
  ['" a " | trim | UPPER == "A"', true],
  ['86000 + 400 | date', '1970-01-02'],
  ['-1 | datetime', '1969-12-31T23:59:59Z'],
  ['0 | time(format=f)', '1970'],
  ['0 | DATE("%b")', 'Jan'],
  ['pow(exp=3, base=2) + LOG10(100) + Min(4, n) + max(1)', 14],
  ['now(timestamp=true)', 1e9],
  ['now(false, true)', '2001-09-09T01:46:40+00:00'],
])('%s gives %j', (expression, expected) => {
  expect(valueOf(expression)).toEqual(expected)
})

test.each([
  ['1 +', '"1 +"'],
  ['.5', '".5"'],
  ['5.', '"5."'],
  ['1e3', '"1e3"'],
  ['"open', 'closing "'],
  ['grid.-1', 'grid.-1'],
  ['"a" + "b"', '"+"'],
  ['"a" < "b"', '"<"'],
  ['true or 1', '"or"'],
  ['not 1', '"not"'],
  ['true ~ "a"', '"~"'],
  ['1 ? 2 : 3', '"?"'],
  ['1 % 0', '"%"'],
  ['log10(0)', '"log10"'],
  ['pow(2)', 'too few'],
  ['pow(2, base=2)', 'twice'],
  ['max()', 'too few'],
  ['uuidv4(1)', 'too many'],
  ['now(utc=1)', '"now"'],
  ['0 | date(fromat="%Y")', 'Did you mean "format"?'],
  ['0 | date("%Q")', '%Q'],
  ['1.5 | date', '"date"'],
  ['"!" | slugify', '"slugify"'],
  ['"a" | uper', 'Did you mean "upper"?'],
  ['uuid()', 'Did you mean "uuidv4"?'],
  ['gird', 'Did you mean "grid"?'],
  ['null', '"null"'],
  ['grid.length', 'grid.length'],
  ['order.constructor', 'order.constructor'],
  ['order.7', 'needs an array'],
  ['grid[2]', 'grid[2]'],
  ['grid[none]', 'between brackets'],
  ['super.super.n', 'above the top'],
  ['this', 'circular'],
  ['super', 'circular'],
  ['now() ~ missing', '"missing"'],
  ['request.path.id', 'x-template'],
])('%s is refused when compiling, naming %s', (expression, culprit) => {
  expect(mistakeIn(expression)).toMatchObject({ pointer: '/v', message: expect.stringContaining(culprit) })
})

test('now() is in the local zone, and NOW() in UTC', () => {
  vi.stubEnv('TZ', 'America/St_Johns')
  onTestFinished(() => void vi.unstubAllEnvs())
  expect(valueOf('now()')).toBe('2001-09-08T23:16:40-02:30')
  expect(valueOf('NOW()')).toBe('2001-09-09T01:46:40+00:00')
})

describe('markers', () => {
  test('super counts an array as a level, and this reads extra keys before siblings', () => {
    const racks = [
      { size: 4 },
      { size: 9, a: is('super.super[0].size'), b: is('this.size * this.k', { k: is('top') }) },
    ]
    const output = generate('eval', { top: 2, racks, row: [5, is('super[0] + super.super.top')] })
    expect(output).toEqual({ top: 2, racks: [{ size: 4 }, { size: 9, a: 4, b: 18 }], row: [5, 7] })
  })

  test('each is evaluated once, wherever it stands, and a path may go through it', () => {
    const output = generate('eval', { id: is('alias.id'), alias: is('box'), box: { id: { $$formula: 'UUIDV4()' } } })
    expect(output.id).toMatch(UUID)
    expect(output).toEqual({ id: output.id, alias: { id: output.id }, box: { id: output.id } })
    expect(output.alias).not.toBe(output.box)
  })

  test('a cycle names its fields', () => {
    const { message } = failure(() => compile('eval', { box: [{ a: is('b') }], b: is('box') }))
    expect(message).toContain('circular dependency: box[0].a -> b -> box -> box[0] -> box[0].a')
  })

  test('the expression must be a string', () => {
    expect(failure(() => compile('eval', { a: is(5) }))).toMatchObject({ code: 'invalid-template', pointer: '/a' })
  })

  test('the key can be changed', () => {
    const output = generate('eval', [{ '=': '1 + 1' }, is('1')], { markerKey: '=' })
    expect(output).toEqual([2, is('1')])
  })

  test('a chain of 20,000 and a sum of as many terms need no stack', () => {
    const chain = Array.from({ length: 20_000 }, (_, index) => is(`super[${index + 1}] + 1`))
    expect(generate('eval', [...chain, 0])[0]).toBe(20_000)
    expect(generate('eval', is(Array(20_000).fill('1').join('+')))).toBe(20_000)
  })
})

test.for([
  ['19.99 * 1.2 | round(2)', 23.99],
  ['1.005 | round(precision=2)', 1.01],
  ['0 - 2.5 | round', -3],
  ['0 - 0.2 | round', 0],
  ['1250 | round(0 - 2)', 1300],
  ['pow(10, 300) | round(20)', 10 ** 300],
])('%s is %d', ([$$eval, value]) => {
  expect(generate('eval', { value: { $$eval } })).toEqual({ value })
})
