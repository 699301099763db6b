import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SpecimenError } from '../../src/core/diagnostic.js'
import { DEFAULT_LIMITS } from '../../src/core/limits.js'
import { generate, jgd, jgdRoot } from './harness.js'

const OPTIONS = {
  sealed: true,
  bounded: true,
  limits: { ...DEFAULT_LIMITS, responseValues: 2000, responseSize: 50_000 },
  request: { path: { id: 1 }, query: {}, header: {}, body: null },
}
const COMMON = [
  '(',
  ')',
  ',',
  '.',
  ' ',
  "'",
  '0',
  '1',
  '-1',
  '2.5',
  '99999999999999999999',
  '__proto__',
  'request',
  'é',
]

/** Any text at all, and text made of the language's own tokens, which gets further into its parser. */
function textOf(tokens, ...wrappers) {
  const soup = fc
    .array(fc.constantFrom(...tokens.split(' '), ...COMMON), { maxLength: 7 })
    .map((parts) => parts.join(''))
  return fc.oneof(fc.string({ unit: 'binary' }), fc.string(), soup, ...wrappers.map((wrap) => soup.map(wrap)))
}

function givesJsonOrLocatedError(dialect, templates) {
  const outcomes = new Set()
  const property = fc.property(templates, (data) => {
    try {
      const output = generate(dialect, data, OPTIONS)
      expect(JSON.parse(JSON.stringify(output))).toEqual(output)
      outcomes.add('result')
    } catch (error) {
      if (!(error instanceof SpecimenError)) throw error
      expect(error.diagnostic).toMatchObject({ file: 'template.json', pointer: expect.any(String) })
      expect(error.diagnostic.remedy).toMatch(/\w/)
      outcomes.add('error')
    }
  })
  fc.assert(property, { seed: 5, numRuns: 1000 })
  expect(outcomes.size).toBe(2)
}

const item = (v) => ({ n: { count: 3, tags: ['a'], item: { a: 1 } }, t: { item: { a: 'x', $b: { ref: 'n' }, v } } })

test.each([
  [
    'eval',
    'expressions',
    textOf(
      '+ - * / % ~ | == < ? : [ ] " = and or not true a this super date upper now pow',
      (text) => `a${text}`,
      (text) => `max(${text})`,
    ),
    (text) => ({ a: [1, { a: 'x' }], v: { $$eval: text } }),
  ],
  ['eval', 'date formats', textOf('% %Y %- %: %. f z 3'), (f) => ({ f, v: { $$eval: '0 | date(f)' } })],
  [
    'pipe',
    'expressions',
    textOf(
      '-> \\ array seq str',
      ...['seq', 'int', 'str', 'dt', 'int_from_list', 'str_from_file', 'request'].map(
        (name) => (text) => `${name}(${text})`,
      ),
    ),
    (text) => ({ '|v': text }),
  ],
  [
    'jgd',
    'strings',
    textOf(
      '${ } { .. index count ulid',
      ...['index', 'lorem.words', 'time.dateTimeBetween', 'time.dateTimeAfter', 'number.int'].map(
        (key) => (text) => `\${${key}(${text})}`,
      ),
    ),
    (v) => jgdRoot({ v }),
  ],
  [
    'jgd',
    'references',
    textOf('n a', (text) => `n${text}`),
    (ref) => jgd({ entities: { n: { count: 1, fields: { a: 1 } }, t: { fields: { v: { ref } } } } }),
  ],
  [
    'collections',
    'references',
    textOf(
      'n a this $b byTag [ ] * : = != < and or',
      (text) => `n[${text}]`,
      (text) => `n[a=${text}]`,
    ),
    (ref) => item({ ref }),
  ],
  [
    'collections',
    'expressions',
    textOf('${ } this.a n trim substring', (text) => `substring(${text})`),
    (expr) => item({ expr }),
  ],
  [
    'collections',
    'regular expressions',
    textOf('[ ] { } * + ? | ^ $ \\ \\d a (?='),
    (regex) => item({ gen: 'string', regex }),
  ],
  ['collections', 'date formats', textOf('yyyy M d % Q'), (format) => item({ gen: 'date', format })],
])('%s %s', (dialect, _what, texts, template) => {
  givesJsonOrLocatedError(dialect, texts.map(template))
})

function structureOf(keys, texts) {
  const scalar = fc.constantFrom(null, true, 0, 1, 2, -1, 0.5, 1e300, '', ...texts.split(' '))
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie('value'), { maxLength: 2 }), tie('object')),
    object: fc.dictionary(fc.constantFrom(...keys.split(' ')), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  })).object
}

test('collections of any structure', () => {
  const keys =
    'gen ref expr array item count value size min max length options weights filter fields map sequential from words start ... $c'
  const names = 'number float string choice date lorem sequence boolean csv name'
  const definition = structureOf(keys, `${names} n this this.a $b.a blocks`)
  const generator = fc
    .tuple(definition, fc.constantFrom(...names.split(' ')))
    .map(([options, gen]) => ({ ...options, gen }))
  givesJsonOrLocatedError('collections', fc.oneof(definition, generator).map(item))
})

test('JGD of any structure', () => {
  const keys = 'array of count fields number min max integer optional prob ref uniqueBy seed fixed range'
  givesJsonOrLocatedError(
    'jgd',
    structureOf(keys, 'of ${index} ${index(2)}').map((v) => jgdRoot({ v })),
  )
})
