// A pattern gives the verdict that JavaScript gives, and holds nothing up however it is written.
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { generate } from '../../src/index.js'
import { folder, serve } from '../support/command.js'
import { api, json, object, send, start } from '../support/mock.js'

const NEAR_MISS = `${'a'.repeat(60)}!`
const BASE64 = '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$'
const STRING = { type: 'string' }

const taking = (schema) => ({ post: { requestBody: json(schema), responses: { 204: {} } } })

test.for([
  ['repeats that compete', '^\\w*\\-?\\w*\\-?\\w*\\-?\\w*\\-?\\w*\\-?\\w*\\-?\\w*$', `${'a'.repeat(300)}!`, 422],
  ['choices that compete', `^${'(a|a)'.repeat(60)}$`, NEAR_MISS, 422],
  ['a counted group', '^(\\w+\\s?){1,20}$', NEAR_MISS, 422],
  ['a lookahead', '^(?=(a+)+$)', NEAR_MISS, 422],
  ['a lookbehind', '(?<=^(a+)+)$', `!${'a'.repeat(60)}`, 422],
  ['Unicode properties and emoji', '^(\\p{L}+ ?)*$', `${'é'.repeat(60)}😀`, 422],
  ['any case', '(?i)^([a-z]+)*$', NEAR_MISS.toUpperCase(), 422],
  ['a match that is found last', '^(?:(a+)+$|a+!)', NEAR_MISS, 204],
  ['a long near miss', '^([a-z]+)*$', `${'a'.repeat(6000)}!`, 422],
  ['a search that fails from every place', '[a-z]+$', `${'a'.repeat(500_000)}!`, 422],
  ['a file in base64', BASE64, 'QUJD'.repeat(2_000_000), 204],
  ['a file that is not', BASE64, `${'QUJD'.repeat(500_000)}!`, 422],
  ['a group that repeats millions of times', '^((a)(b))*$', 'ab'.repeat(4_000_000), 204],
  ['a backreference', '^(\\w+ ?)+=\\1$', `${'a '.repeat(20)}b=b`, 204],
  ['a backreference that differs', '^(\\w+ ?)+=\\1$', `${'a '.repeat(20)}b=c`, 422],
  ['a backreference that takes too long to judge', '^(a+)+\\1$', NEAR_MISS, 204],
  ['groups thousands deep', `^${'(?:'.repeat(3000)}a${')'.repeat(3000)}$`, 'b', 422],
])('a pattern copes with %s', async ([, pattern, text, status]) => {
  const mock = await start(api({ '/a': taking({ ...STRING, pattern }) }))

  expect((await mock.send('/a', { json: text })).status).toBe(status)
})

test.for([
  ['uri', `data:image/png;base64,${'QUJD'.repeat(2_500_000)}`],
  ['uri-reference', 'a'.repeat(10_000_000)],
  ['json-pointer', `/${'a'.repeat(10_000_000)}`],
])('the format %s takes a text of 10 MB', async ([format, text]) => {
  const mock = await start(api({ '/a': taking({ ...STRING, format }) }))

  expect((await mock.send('/a', { json: text })).status).toBe(204)
  expect((await mock.send('/a', { json: 'a \\' })).status).toBe(422)
})

test('a pattern that backtracks over its own example, or over a query, holds nothing up', async () => {
  const schema = { ...STRING, pattern: '^([a-z]+)*$', example: NEAR_MISS }
  const get = { parameters: [{ name: 'q', in: 'query', schema }], responses: { 200: json(object({ word: schema })) } }
  const { url } = await serve(['mock', join(folder({ 'api.json': api({ '/a': { get } }) }), 'api.json')])

  expect((await send(url, '/a')).json.word).toMatch(/^[a-z]*$/)
  expect((await send(url, `/a?q=${NEAR_MISS}`)).status).toBe(422)
  expect((await (await start(api({ '/a': { get } }))).send(`/a?q=${NEAR_MISS}`)).status).toBe(422)
})

test("nor does a template's regex", async () => {
  const template = { words: { count: 1, item: { word: { gen: 'string', regex: '(?!(a+)+!)a{60}' } } } }

  expect(await generate(template)).toEqual({ words: [{ word: 'a'.repeat(60) }] })
})

const ATOMS = [
  'a',
  'b',
  'B',
  '.',
  '😀',
  '[ab]',
  '[^a]',
  '[^]',
  '\\w',
  '\\S',
  '\\d',
  '\\p{Lu}',
  '\\u017f',
  '\\n',
  '\\-',
  '{',
]
const { expression } = fc.letrec((tie) => ({
  expression: fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((choices) => choices.join('|')),
  sequence: fc.array(tie('term'), { maxLength: 3 }).map((terms) => terms.join('')),
  term: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(fc.constantFrom(...ATOMS), tie('count')).map((parts) => parts.join('')),
    fc.constantFrom('^', '$', '\\b'),
    fc.tuple(tie('expression'), tie('count')).map(([inner, count]) => `(${inner})${count}`),
    fc.tuple(fc.constantFrom('=', '!', '<=', '<!'), tie('expression')).map(([kind, inner]) => `(?${kind}${inner})`),
  ),
  count: fc.constantFrom('', '', '', '*', '+', '?', '*?', '{2}', '{0,2}', '{2,}'),
}))

const isUnicode = (source) => !/\\-|(?<!\\p)\{(?!\d)/.test(source)
const compile = (source, flags) => new RegExp(source, isUnicode(source) ? `${flags}u` : flags)
// Without the `u` flag JavaScript takes a property for its letters, where Specimen reads it as it was meant.
const unambiguous = expression.map((source) => (isUnicode(source) ? source : source.replaceAll('\\p{Lu}', '[A-Z]')))

test('random patterns give the verdicts of JavaScript', async () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'a', 'b', 'B', 's', '1', ' ', '\n', '-', '{', '😀'),
    maxLength: 6,
  })
  const cases = fc.sample(fc.tuple(unambiguous, fc.constantFrom('', 'i'), fc.array(text, { minLength: 12 })), {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns: Number(process.env.PROPERTY_RUNS ?? 250),
  })
  // No text here has a z, but that choice could backtrack, which takes the pattern from V8.
  const written = (source, flags) => `${flags && '(?i)'}^[^]*?(?:${source})|^z((z+)+)+$`
  const paths = cases.map(([source, flags], index) => [
    `/${index}`,
    taking({ type: 'array', items: { ...STRING, pattern: written(source, flags) } }),
  ])
  const mock = await start(api(Object.fromEntries(paths)))
  for (const [index, [source, flags, texts]] of cases.entries()) {
    const { json } = await mock.send(`/${index}`, { json: texts })
    const refused = (json?.validation ?? []).map(({ location }) => texts[location[1]])
    const expected = compile(`^[^]*?(?:${source})`, flags)

    expect(refused, String(expected)).toEqual(texts.filter((each) => !expected.test(each)))
  }
})
