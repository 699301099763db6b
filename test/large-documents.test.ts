// Documents that are deep, full of aliases or large: each is read, or refused with its place and a remedy.
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { dump, load } from 'js-yaml'
import { describe, expect, test } from 'vitest'
import { stringify } from 'yaml'
import { DEFAULT_LIMITS } from '../src/core/limits.js'
import { LongIntegers } from '../src/core/long-integers.js'
import { parseFile } from '../src/documents/parse.js'
import { generate } from '../src/index.js'
import { CAPPED, MB } from './support/capped.js'
import { eventually, folder, run, serve } from './support/command.js'
import { send, start } from './support/mock.js'

const file = (content, name = 'api.yaml') => join(folder({ [name]: content }), name)
const failure = (content, options = {}) => generate(file(content), options).catch((error) => error.diagnostic)
const parse = (text, limits = {}) =>
  parseFile('api.yaml', Buffer.from(text), { ...DEFAULT_LIMITS, ...limits }, new LongIntegers())
const lineCount = (text) => text.split('\n').length

describe('whatever the style', () => {
  const SCRAPS = [
    'a',
    'b c',
    'à😀',
    ': ',
    '- ',
    ' #',
    '"',
    "'",
    '[',
    ']',
    '{',
    '}',
    ', ',
    '*a',
    '&a',
    '|',
    '\n',
    '\n  ',
    '\\',
  ]
  const text = fc.array(fc.constantFrom(...SCRAPS), { maxLength: 8 }).map((scraps) => scraps.join(''))
  const { mapping } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, fc.oneof(text, fc.nat(), fc.constant(null)), tie('mapping'), tie('list')),
    list: fc.array(tie('value'), { maxLength: 3 }),
    mapping: fc.dictionary(text, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  }))
  const style = fc.constantFrom(
    (value) => dump(value, { lineWidth: 20 }),
    (value) => dump(value, { flowLevel: 2 }),
    (value) => stringify(value, { indentSeq: false, lineWidth: 20, minContentWidth: 4, blockQuote: false }),
    (value) => stringify(value, { collectionStyle: 'flow', lineWidth: 20 }),
  )
  const documents = fc
    .tuple(mapping, mapping, style, fc.constantFrom('\n', '\r\n', '\r'))
    .map(([shared, other, write, lineEnd]) => {
      const value = { first: shared, other, last: [{ again: shared }] }
      return { value, source: `---${lineEnd}${write(value).replaceAll('\n', lineEnd)}` }
    })
  const holds = (check) => fc.assert(fc.asyncProperty(documents, check), { seed: 1, numRuns: 500 })
  const membersOf = (value) => (typeof value === 'object' && value ? Object.entries(value) : undefined)
  const depthOf = (value) => (membersOf(value) ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0)

  test('the depth is exact, also through aliases', () =>
    holds(async ({ value, source }) => {
      const within = (nesting) => parse(source, { nesting })

      expect((await within(depthOf(value))).data).toEqual(value)
      await expect(within(depthOf(value) - 1)).rejects.toMatchObject({ limit: 'nesting' })
    }))
})

describe('an excess has a line', () => {
  const doubling = Array.from({ length: 40 }, (_, level) => `- &a${level + 1}\n  - *a${level}\n  - *a${level}\n`)
  const merging = Array.from({ length: 40 }, (_, level) => `- &a${level + 1} { <<: [*a${level}, *a${level}] }\n`)
  const indented = Array.from({ length: 257 }, (_, level) => `${' '.repeat(level)}x:\n`)
  const UNKNOWN_TAG = 'a: !own 1\n'

  test.for([
    ['brackets', `a: 1\nx: ${'['.repeat(256)}${']'.repeat(256)}`, 'nesting', 2],
    ['brackets that never close', `a: 1\nx: ${'['.repeat(100_000)}`, 'nesting', 2],
    ['pairs in brackets', `a: 1\nx: ${'[a: '.repeat(128)}1${']'.repeat(128)}`, 'nesting', 2],
    ['dashes', `a: 1\nx:\n${'- '.repeat(256)}a`, 'nesting', 3],
    ['indentation', indented.join(''), 'nesting', 256],
    ['an alias within its anchor', 'a: 1\nx: &x\n  y: *x', 'nesting', 3],
    ['aliases that double', `a: 1\nx:\n- &a0 text\n${doubling.join('')}`, 'document-size', 53],
    ['aliases of a long text', `x: &x ${'x'.repeat(10_000)}\ny:\n${'- *x\n'.repeat(200)}`, 'document-size', 106],
    ['merges in a file that is read leniently', `${UNKNOWN_TAG}x:\n- &a0 {}\n${merging.join('')}`, 'document-size', 18],
  ])('%s', async ([, content, limit, line]) => {
    expect(await failure(content, { limits: { documentSize: MB } })).toMatchObject({
      line,
      remedy: expect.stringContaining(`--limit ${limit}=`),
    })
  })

  test.for([
    ['UTF-8', (text) => Buffer.from(text)],
    ['UTF-8 with a byte-order mark and CRLF', (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 with CR', (text) => Buffer.from(text.replaceAll('\n', '\r'), 'utf16le')],
    ['Windows-1252', (text) => Buffer.from(text.replace('😀', 'éé'), 'latin1')],
  ])('and a column that counts characters, in %s', async ([, encode]) => {
    const options = { limits: { nesting: 3 } }

    expect(await failure(encode('a: é\n\nà😀: [[[1]]]'), options)).toMatchObject({ line: 3, column: 8 })
    expect(await failure(encode('{ // [[[\n\n"à😀": [[[1]]]}'), options)).toMatchObject({ line: 3, column: 10 })
  })

  test('an alias is as deep as the latest anchor of its name', async () => {
    const yaml = (alias) => `const:\n- &a 1\n- &a [[1]]\n- &b 1\n- [*${alias}]`
    const options = { limits: { nesting: 4 } }

    expect(await failure(yaml('a'), options)).toMatchObject({ line: 5, column: 5 })
    expect(await generate(file(yaml('b')), options)).toEqual([1, [[1]], 1, [1]])
  })

  test('brackets in a text or a comment are no levels, and a merged mapping adds none', async () => {
    const brackets = '['.repeat(9)
    const yaml = `const: # ${brackets}
  base: &base { plain: ["${brackets}"] }
  merged: { <<: *base }
  listed:
    <<: [*base]
    text: |
      ${brackets}
`
    const json = `{ /* ${brackets} */ "const": [[1]] // ${brackets}\n}`
    const options = { limits: { nesting: 4 } }

    expect(await generate(file(yaml), options)).toMatchObject({
      merged: { plain: [brackets] },
      listed: { plain: [brackets] },
    })
    expect(await generate(file(json, 'api.json'), options)).toEqual([[1]])
  })
})

test('the start of a file in a code page tells JSON from YAML', async () => {
  const western = (text) => Buffer.from(text, 'latin1')

  expect(await generate(file(western('é[0]: 1\nconst: 2')))).toBe(2)
  expect((await failure(western('\u00a0{"const": 2}'))).cause).toContain('no-break space')
})

test('commas in prose do not make a file too large to be read leniently', async () => {
  expect(await generate(file(`const: !own 1\ndescription: ${'one, '.repeat(200_000)}`))).toBe('1')
})

test('an empty item of a list has the place of its dash', async () => {
  const text = 'a:\n  -\n  - x - y\n  - # nothing\n  -\nb:'
  const { locate } = await parse(text)

  expect([0, 2, 3].map((index) => locate(`/a/${index}`).line)).toEqual([2, 4, 5])
})

describe('a large description', () => {
  const HEAD = 'openapi: 3.1.0\nx-body: &body\n  content: { application/json: { example: [1] } }\npaths:\n'
  const fields = Array.from(
    { length: 12 },
    (_, index) => `                  field${index}:
                    description: >-
                      What the owner’s record holds at place ${index},
                      as it was last written.
                    type: string
`,
  )
  const operation = (index) => `  /things${String(index).padStart(6, '0')}:
    get:
      responses:
        '404':
          description: There is none.
        '200':
          content:
            application/json:
              schema:
                properties:
${fields.join('')}`
  const ofSize = (size) =>
    HEAD +
    Array.from({ length: (size - 1000) / Buffer.byteLength(operation(0)) }, (_, index) => operation(index)).join('')
  const LAST = '  /last:\n    get: { responses: { 200: { <<: *body } } }\n'

  test('keeps its anchors and its lines', async () => {
    const text = `${ofSize(MB)}${LAST}  /gone: { $ref: '#/nowhere' }\n  /things000001: {}`
    const mock = await start(file(text))

    expect((await mock.send('/last')).json).toEqual([1])
    expect(mock.warnings).toMatchObject([
      { code: 'duplicate-key', line: lineCount(text), column: 3 },
      { code: 'unresolved-ref', line: lineCount(text) - 1, column: 12 },
    ])
  })

  test.for([1, 11])('of %i MB names the line of a syntax error', async (size) => {
    const text = `${ofSize(size * MB)}  /a: b: c`

    expect(await failure(text)).toMatchObject({
      line: lineCount(text),
      remedy: expect.stringContaining('quote a value'),
    })
  })

  test('gets away with an unknown tag while it is small, and is told of it when it is large', async () => {
    const withTag = (size) => `${ofSize(size)}${LAST}x-a: !own 1`

    expect((await (await start(file(withTag(MB)))).send('/last')).json).toEqual([1])
    expect(await failure(withTag(9 * MB))).toMatchObject({ line: lineCount(withTag(9 * MB)), code: 'syntax-error' })
  })

  test('of 100 MB is served with the default heap', { timeout: 180_000 }, async () => {
    const { url } = await serve(['mock', file(ofSize(100 * MB) + LAST), '-v', 'warn'], { patience: 150_000 })

    expect((await send(url, '/last')).json).toEqual([1])
  })

  test(
    'of 100 MB as JSON is served with the heap capped at 512 MB, and a reload that has no room is refused',
    { timeout: 180_000 },
    async () => {
      const item = JSON.stringify(Object.values(load(operation(0)))[0])
      const paths = Array.from({ length: (100 * MB) / (item.length + 50) }, (_, index) => `"/things${index}":${item}`)
      const text = `{"openapi":"3.1.0","paths":{${paths.join()}},"x-none":{}}`
      const path = file(text, 'api.json')
      const { url, output } = await serve(['mock', path, '-v', 'warn'], { ...CAPPED, patience: 150_000 })

      expect((await (await fetch(`${url}/_specimen/openapi.json`)).text()) === text).toBe(true)
      appendFileSync(path, '\n')
      await eventually(() => expect(output.stdout).toMatch(/no room for a second version.*max-old-space-size/))
      expect((await send(url, '/things1')).status).toBe(200)
    },
  )
})

describe('a document that is within the limits and would fill the heap', () => {
  const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=128' } }
  const STYLES = {
    'block YAML': (count) => `const: 1\nx:\n${'- id: 1\n  tags:\n  - a\n'.repeat(count)}`,
    'flow YAML': (count) => `const: 1\nx: [${'{id: 1},'.repeat(count / 2)}]`,
    'YAML with an anchor on each item': (count) =>
      `const: 1\nx:\n${Array.from({ length: 2 * count }, (_, index) => `- &a${index} 1\n`).join('')}`,
    JSON: (count) => `{"const":1,"x":[${'{"a":[{}]},{"b":[{}]},'.repeat(count)}1]}`,
  }

  test.for(Object.keys(STYLES))('is refused as %s, and one of an eighth is read', async (style) => {
    const outcome = (count) => run(['generate', file(STYLES[style](count))], SMALL_HEAP)

    expect(await outcome(800_000)).toMatchObject({ code: 2, stderr: expect.stringContaining('--max-old-space-size') })
    expect(await outcome(100_000)).toMatchObject({ code: 0, stdout: '1\n' })
  })
})
