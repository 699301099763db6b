import { describe, expect, test } from 'vitest'
import { loadDocument } from '../../src/documents/document.js'
import { compileTemplate } from '../../src/templates/template.js'
import { compile, failure, generate, jgd, jgdRoot, NOW, UUID } from './harness.js'

async function load(source, options) {
  const { kind, data, locate, baseUrl, sealed } = await loadDocument(source)
  return compileTemplate({ dialect: kind, data, locate, baseUrl: baseUrl(''), sealed }, options)
}

describe.each([
  ['invoice.yaml', 'eval'],
  ['library.yaml', 'collections'],
  ['shop.jgd', 'jgd'],
  ['readings.json', 'pipe'],
])('the sample %s', (file, dialect) => {
  const location = `specs/templates/${file}`

  test('runs without a warning, and interleaved runs keep to their seeds', async () => {
    const warnings = []
    const template = await load({ location }, { onWarning: (warning) => warnings.push(warning) })
    const [alone, first, second] = [1, 1, 2].map((seed) => template.start({ seed, now: NOW }))
    const expected = [alone(), alone()]
    const [one, other, two] = [first(), second(), first()]
    expect([one, two]).toEqual(expected)
    expect(other).not.toEqual(one)
    expect([template.dialect, warnings]).toEqual([dialect, []])
  })
})

test('a mistake has its file, line and field', async () => {
  const bytes = Buffer.from('users:\n  item:\n    id: 1\n    name:\n      gen: name.fulName\n')
  await expect(load({ name: 'team.yaml', bytes })).rejects.toThrow(
    /^team\.yaml:4:\d+ at #\/users\/item\/name: There is no generator "name\.fulName"\. Did you mean "name\.fullName"\?$/,
  )
})

const one = (item) => ({ t: { item } })

describe('the request', () => {
  const request = { path: { id: 7 }, query: { n: '2' }, header: { 'x-trace': 'abc' }, body: { tags: ['a'] } }
  const expected = { id: 7, trace: 'abc', tag: 'a', absent: null, inherited: null }
  const PATHS = {
    id: 'path.id',
    trace: 'header.X-Trace',
    tag: 'body.tags.0',
    absent: 'body.a.b',
    inherited: 'query.constructor',
  }
  const each = (write) => Object.fromEntries(Object.entries(PATHS).map(([key, path]) => write(key, path)))

  test('is read in each language, with its types', () => {
    const read = (dialect, data) => generate(dialect, data, { request })
    const evalPath = (path) => `request.${path.replace('.X-Trace', '["X-Trace"]')}`
    expect(
      read(
        'eval',
        each((key, path) => [key, { $$eval: evalPath(path) }]),
      ),
    ).toEqual(expected)
    expect(read('collections', one(each((key, path) => [key, { ref: `request.${path}` }]))).t).toEqual([expected])
    expect(read('jgd', jgdRoot(each((key, path) => [key, `\${request.${path}}`])))).toEqual(expected)
    expect(read('jgd', jgdRoot(each((key, path) => [key, { ref: `request.${path}` }])))).toEqual(expected)
    expect(
      read(
        'pipe',
        each((key, path) => [`|${key}`, `request(${path})`]),
      ),
    ).toEqual(expected)
  })

  test('can steer options, conditions and arguments', () => {
    const item = {
      text: { expr: '#${request.path.id}${request.query.none}' },
      code: { gen: 'string', length: { ref: 'request.query.n' }, allowedChars: 'x' },
      match: { ref: 'n[id=request.path.id].id' },
    }
    const data = { n: { count: 9, item: { id: { gen: 'sequence' } } }, ...one(item) }
    expect(generate('collections', data, { request }).t).toEqual([{ text: '#7', code: 'xx', match: 7 }])
    expect(generate('jgd', jgdRoot({ v: '${lorem.words(${request.query.n})}' }), { request }).v).toMatch(/^\w+ \w+$/)
  })

  test('leaves a template its own "request", and has a misspelt part refused', () => {
    const data = { request: { kind: 'echo', id: { $$eval: 'request.path.id' } }, kind: { $$eval: 'request.kind' } }
    expect(generate('eval', data, { request })).toEqual({ request: { kind: 'echo', id: 7 }, kind: 'echo' })
    const { remedy } = failure(() => compile('eval', { $$eval: 'request.headers.a' }, { readsRequest: true }))
    expect(remedy).toBe('Did you mean "header"?')
  })
})

describe('extensions', () => {
  const extensions = {
    keys: { 'acme.args': (args) => args, ulid: (_args, { now }) => now },
    generators: { sku: (options, { random }) => ({ ...options, id: random.uuid() }) },
    functions: {
      list: (args) => args,
      broken() {
        throw new Error('out of stock')
      },
      slow: () => Promise.reject(new Error('late')),
    },
    filters: { append: (input, args) => (input.push(...args), input) },
    faker: { 'acme.zip': (faker, format) => faker.location.zipCode(format) },
  }
  const run = (dialect, data) => generate(dialect, data, { extensions })

  test('are called with plain arguments, and their results become JSON', () => {
    expect(run('jgd', jgdRoot({ a: '${acme.args(1..${index})}', b: '${ulid}', c: '${acme.zip(Z#)}' }))).toEqual({
      a: ['1', '1'],
      b: '2001-09-09T01:46:40.000Z',
      c: expect.stringMatching(/^Z\d$/),
    })
    expect(
      run('collections', one({ n: 2, a: { gen: 'sku', size: { ref: 'this.n' } }, b: { expr: 'list(${this.n}, x)' } }))
        .t,
    ).toEqual([{ n: 2, a: { size: 2, id: expect.stringMatching(UUID) }, b: '["2","x"]' }])
    expect(run('eval', { a: [0], b: { $$eval: 'a | append(LIST(1, unit="kg"))' } })).toEqual({
      a: [0],
      b: [0, [1, { unit: 'kg' }]],
    })
    expect(run('pipe', { '|a': 'list(1, b)' })).toEqual({ a: ['1', 'b'] })
  })

  test.each([
    ['broken()', '"broken" failed: out of stock.'],
    ['slow()', '"slow" returned a promise.'],
  ])('%s is reported at its place', (call, cause) => {
    expect(failure(() => run('pipe', { '|a': call }))).toMatchObject({ code: 'template-failed', pointer: '/|a', cause })
  })
})

test('__proto__ is a key like any other', () => {
  const parse = (text) => JSON.parse(text.replaceAll('KEY', '__proto__'))
  const outputs = [
    generate('eval', parse('{"KEY":{"a":{"$$eval":"1"}},"b":{"$$eval":"KEY.a"}}')),
    generate('pipe', parse('{"KEY":{"a":1},"|b":"seq()"}')),
    generate(
      'collections',
      parse('{"KEY":{"item":{"KEY":{"a":1}}},"t":{"item":{"...":{"ref":"KEY"},"b":{"ref":"this.KEY.a"}}}}'),
    ).t[0],
    generate(
      'jgd',
      jgd(parse('{"entities":{"KEY":{"fields":{"a":1}},"t":{"fields":{"KEY":{"ref":"KEY"},"b":{"ref":"KEY.a"}}}}}')),
    ).t,
  ]
  for (const output of outputs) expect(JSON.stringify(output)).toBe('{"__proto__":{"a":1},"b":1}')
})
