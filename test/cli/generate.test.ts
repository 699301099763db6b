import { linkSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { parse as parseCsv } from 'csv-parse/sync'
import Database from 'libsql'
import { describe, expect, test } from 'vitest'
import { parse as parseYaml } from 'yaml'
import { eventually, folder, launch, run, SHOP } from '../support/command.js'
import { api, json, listener, object, ref, start } from '../support/mock.js'

const NASTY = `=HYPERLINK("x"),'); DROP TABLE t; --\n`
const BLOG = {
  users: { count: 2, item: { id: { gen: 'sequence', start: 1 } } },
  posts: { count: 3, item: { user: { ref: 'users[0].id' } } },
}
const generate = (document, ...args) => run(['generate', '-', ...args], { input: JSON.stringify(document) })

test("it takes jsf's flags", async () => {
  const schema = {
    required: ['list', 'text', 'gone', 'd', 'e'],
    properties: {
      list: { items: { const: 1 } },
      text: { type: 'string' },
      gone: {},
      spare: {},
      d: { default: 1 },
      e: { examples: [2] },
    },
  }
  const cwd = folder({
    'schema.json': schema,
    'options.json': { minItems: 9, maxItems: 9, minLength: 1, maxLength: 1 },
  })
  const flags =
    '-c 2 -o out.json --options options.json --seed 1 --max-depth 3 --min-items 2 --max-items 2 --optionals 0 --use-defaults --use-examples --resolve-jsonpath --prune gone --no-pretty'

  expect(await run(['generate', 'schema.json', ...flags.split(' ')], { cwd })).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  })
  expect(readFileSync(join(cwd, 'out.json'), 'utf8')).toMatch(
    /^\[(\{"list":\[1,1\],"text":"\w","d":1,"e":2\},?){2}\]\n$/,
  )
})

test('one seed gives the same bytes in two processes, and no seed does not', async () => {
  const orders = (...args) => run(['generate', SHOP, '--operation', 'listOrders', '-c', '3', ...args])
  const outputs = await Promise.all([orders('--seed', 'a'), orders('--seed', 'a'), orders(), orders()])

  expect(outputs.map(({ stdout }) => outputs.findIndex((other) => other.stdout === stdout))).toEqual([0, 0, 2, 3])
  expect(outputs[0].stdout).toBe(`${JSON.stringify(JSON.parse(outputs[0].stdout), undefined, 2)}\n`)
})

describe('text stays text', () => {
  const record = { order: NASTY, 'a"b': -1, nested: { x: "'" }, none: null, answer: 'no' }
  const as = async (format) => (await generate({ const: record }, '-c', '2', '--format', format, '--table', 't')).stdout

  test('in NDJSON and YAML', async () => {
    expect(
      (await as('ndjson'))
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual([record, record])
    expect(parseYaml(await as('yaml'), { version: '1.1' })).toEqual([record, record])
  })

  test('in CSV', async () => {
    expect(parseCsv(await as('csv'), { columns: true })).toEqual(
      Array(2).fill({ order: `'${NASTY}`, 'a"b': '-1', nested: `{"x":"'"}`, none: '', answer: 'no' }),
    )
  })

  test('in SQL', async () => {
    const database = new Database(':memory:')
    database.exec(`CREATE TABLE t ("order", "a""b", nested, none, answer); ${await as('sql')}`)

    expect(database.prepare('SELECT * FROM t').all()).toEqual(Array(2).fill({ ...record, nested: `{"x":"'"}` }))
  })
})

test('a template gets a table or a file for each collection', async () => {
  const out = join(folder(), 'csv')
  await generate(BLOG, '--format', 'csv', '-o', out)

  expect((await generate(BLOG, '--format', 'sql')).stdout).toBe(
    `INSERT INTO users (id) VALUES (1);\nINSERT INTO users (id) VALUES (2);\n${'INSERT INTO posts ("user") VALUES (1);\n'.repeat(3)}`,
  )
  expect(readdirSync(out).map((name) => [name, readFileSync(join(out, name), 'utf8')])).toEqual([
    ['posts.csv', 'user\n1\n1\n1\n'],
    ['users.csv', 'id\n1\n2\n'],
  ])
  expect(await generate(BLOG, '--format', 'csv')).toMatchObject({ code: 2, stderr: expect.stringContaining('--table') })
})

test("a template's single object gets a file too, and --table warns where it does nothing", async () => {
  const entities = {
    site: { fields: { name: 'Mine' } },
    a: { count: 1, fields: { n: 1 } },
    b: { count: 1, fields: {} },
  }
  const out = folder()
  await generate({ $format: 'jgd/v1', version: '1', entities }, '--format', 'csv', '-o', out)

  expect(readFileSync(join(out, 'site.csv'), 'utf8')).toBe('name\nMine\n')
  expect(
    await generate({ $format: 'jgd/v1', version: '1', entities: { ...entities, b: undefined } }, '--format', 'csv'),
  ).toMatchObject({
    stdout: 'n\n1\n',
    stderr: expect.stringContaining('leaves out site'),
  })
  expect((await generate({ a: { $$eval: '1' } }, '--table', 'a')).stderr).toContain('--table is ignored')
})

test('a plugin adds formats and template functions alike', async () => {
  const cwd = folder({
    'plugin.js': 'module.exports = { formats: { hue: () => "teal" }, functions: { twice: ([n]) => n * 2 } }',
  })
  const withPlugin = async (document) =>
    JSON.parse((await run(['generate', '-b', JSON.stringify(document), '--plugin', 'plugin.js'], { cwd })).stdout)

  expect([await withPlugin({ format: 'hue' }), await withPlugin({ $$eval: 'twice(4)' })]).toEqual(['teal', 8])
})

test('--ref supplies a schema by its id', async () => {
  const cwd = folder({ 'money.json': { $id: 'urn:money', const: 5 } })

  expect((await run(['generate', '-b', '{"$ref":"urn:money"}', '--ref', 'money.json'], { cwd })).stdout).toBe('5\n')
})

test('a failed or interrupted run leaves the output file as it was', async () => {
  const cwd = folder({
    'out.json': 'precious',
    'bad.yaml': 'required: [n]\nproperties:\n  n: { minLength: 3, maxLength: 2, type: string }',
  })

  expect(await run(['generate', 'bad.yaml', '-o', 'out.json'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/bad\.yaml:3:3 at #\/properties\/n: .*minLength 3 and maxLength 2/),
  })
  const { child, exited } = launch(['generate', SHOP, '--schema', 'Order', '-c', '5000000', '-o', 'out.json'], { cwd })
  await eventually(() => expect(readdirSync(cwd)).toHaveLength(3))
  child.kill('SIGINT')
  expect([await exited, readdirSync(cwd), readFileSync(join(cwd, 'out.json'), 'utf8')]).toEqual([
    2,
    ['bad.yaml', 'out.json'],
    'precious',
  ])
})

describe('a file that the run reads is not written to', () => {
  const FILES = {
    'pet.json': '{ "$ref": "parts/json_1.json" }',
    'parts/json_1.json': '{ "const": 1 }',
    'extra.json': '{ "$id": "urn:extra" }',
    'options.json': '{ "seed": 1 }',
    'plugin.mjs': 'export const formats = {}',
    'towns.csv': 'name\nGhent\n',
    'trips.json': JSON.stringify({ towns: { item: { name: { gen: 'csv.name', file: 'towns.csv' } } }, ...BLOG }),
  }

  test.for([
    'pet.json -o pet.json',
    'pet.json --out ./parts/../parts/json_1.json',
    'pet.json -o soft.json',
    'soft.json -o pet.json',
    'pet.json --to-file hard.json',
    'pet.json --to-folder parts -r 2',
    'pet.json --ref extra.json -o extra.json',
    'pet.json --options options.json -o options.json',
    'pet.json --plugin plugin.mjs -o plugin.mjs',
    'trips.json --table towns -o towns.csv',
    'trips.json --format csv -o .',
  ])('%s', async (line) => {
    const cwd = folder(FILES)
    symlinkSync('pet.json', join(cwd, 'soft.json'))
    linkSync(join(cwd, 'pet.json'), join(cwd, 'hard.json'))
    const names = readdirSync(cwd, { recursive: true })
    const { code, stderr } = await run(['generate', ...line.split(' ')], { cwd })

    expect([code, stderr]).toEqual([2, expect.stringContaining('This run reads the file')])
    expect(Object.keys(FILES).map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual(Object.values(FILES))
    expect(readdirSync(cwd, { recursive: true })).toEqual(names)
  })

  test('but its neighbours are', async () => {
    const cwd = folder({ ...FILES, 'parts/json_0.json': 'old' })

    expect((await run(['generate', 'pet.json', '--to-folder', 'parts'], { cwd })).code).toBe(0)
    expect(readFileSync(join(cwd, 'parts/json_0.json'), 'utf8')).toBe('1\n')
  })
})

describe('--operation', () => {
  const answering = (schema, more = {}) =>
    api(
      { '/pets': { get: { 'x-schema-faker': { locale: 'ru' }, responses: { 200: json(schema, more) } } } },
      { components: { schemas: { Pet: object({ id: { type: 'integer' } }) } } },
    )
  const pets = (document, ...args) => generate(document, '--operation', 'GET /pets', ...args)
  const jgd = (fields) => ({ $format: 'jgd/v1', version: '1', root: { fields } })

  test.for([{ type: 'object' }, undefined])('follows an x-template, with the schema %j', async (schema) => {
    const document = answering(schema, { 'x-template': jgd({ city: '${address.cityName}' }) })
    const { stdout, stderr } = await pets(document)
    const expected = { city: expect.stringMatching(/\p{Script=Cyrillic}/u) }

    expect([JSON.parse(stdout), stderr]).toEqual([expected, ''])
    expect((await (await start(document)).send('/pets')).json).toEqual(expected)
  })

  test.for([
    { n: { $$eval: 'request.query.n * 2' } },
    { '|n': 'request(query.n)' },
    jgd({ n: '${request.query.n}' }),
    { rows: { item: { n: { ref: 'request.query.n' } } } },
  ])('takes the schema in place of %j, and says so', async (template) => {
    expect(await pets(answering({ const: 7 }, { 'x-template': template }))).toEqual({
      code: 0,
      stdout: '7\n',
      stderr: expect.stringContaining('reads the request'),
    })
  })

  test('says how to get rows out of an envelope', async () => {
    const data = { type: 'array', items: ref('Pet') }
    const warningFor = async (fields) => (await pets(answering(object(fields)), '--format', 'csv')).stderr

    expect(await warningFor({ data, total: { type: 'integer' } })).toMatch(/under "data".*--schema Pet and --count/)
    expect(await warningFor({ data, id: { type: 'integer' } })).toBe('')
  })
})

test('an unknown name in the template keyword warns once, and an absent optional field does not', async () => {
  const order = {
    required: ['id', 'label'],
    properties: { id: { const: 7 }, note: {}, label: { type: 'string', template: '#{id}/#{note}/#{number}' } },
  }
  const schema = object({ first: { $ref: '#/$defs/order' }, last: { $ref: '#/$defs/order' } })
  const cwd = folder({ 'a.json': { ...schema, $defs: { order }, 'x-json-schema-faker': { requiredOnly: true } } })
  const { code, stdout, stderr } = await run(['generate', 'a.json', '--count', '3'], { cwd })

  expect(code).toBe(0)
  expect(JSON.parse(stdout)[2].last).toEqual({ id: 7, label: '7//' })
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/a\.json:1:\d+ at #\/\$defs\/order\/properties\/label\/template: .*"number".* id, note\.$/),
  ])
})

test('--schema on a template warns', async () => {
  expect(await generate(BLOG, '--schema', 'users')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/"users" is ignored.*--table/),
  })
})

test.for([
  ['main.t', 'main.t'],
  ['my shop.order', '"my shop"."order"'],
  ['shop."A.b"', 'shop."A.b"'],
  ['t"; DROP TABLE t; --', '"t""; DROP TABLE t; --"'],
  ['a..b', '"a..b"'],
])('--table %s is %s in SQL', async ([table, name]) => {
  expect((await generate({ const: { n: 1 } }, '--format', 'sql', '--table', table)).stdout).toBe(
    `INSERT INTO ${name} (n) VALUES (1);\n`,
  )
})

test('a closed pipe ends it quietly', async () => {
  const { child, output, exited } = launch(['generate', '-', '-c', '100000000'], {
    input: JSON.stringify(object({ id: { type: 'integer' } })),
  })
  child.stdout.once('data', () => child.stdout.destroy())

  expect([await exited, output.stderr]).toEqual([0, ''])
})

describe('delivery', () => {
  test('goes to each destination, one document at a time', async () => {
    const [cwd, server] = [folder({ 'log.txt': 'before\n' }), await listener()]
    const destinations = [
      '--to-console',
      '--to-file',
      'log.txt',
      '--to-folder',
      'a/b',
      '--to-url',
      `${server.url}/one`,
      '--header',
      'X-Key: k',
      '--to-curl',
      `-X PUT -H X-Id:$(id) ${server.url.slice(7)}/two`,
    ]
    const { code, stdout } = await run(
      ['generate', '--body', '{">n": "seq()"}', '--indicator', '>', '--repeat', '2', ...destinations],
      { cwd },
    )

    expect([code, stdout, readFileSync(join(cwd, 'log.txt'), 'utf8')]).toEqual([
      0,
      '{"n":1}\n{"n":2}\n',
      `before\n${stdout}`,
    ])
    expect(readdirSync(join(cwd, 'a/b'))).toEqual(['json_0.json', 'json_1.json'])
    expect(server.received.slice(2)).toMatchObject([
      { method: 'POST', url: '/one', body: '{"n":2}', headers: { 'x-key': 'k' } },
      { method: 'PUT', url: '/two', headers: { 'x-id': '$(id)' } },
    ])
  })

  test('shows the start of a refusal, as text on one line', async () => {
    const server = await listener((_request, response) =>
      response.writeHead(422).write(`n is\n\x1b[2Jwrong ${'x'.repeat(5000)}`),
    )

    expect((await generate({ '|n': 'seq()' }, '--to-url', server.url)).stderr).toMatch(
      /answered 422: n is \\u001b\[2Jwrong x{1,300}\.\.\.\n1 of 1/,
    )
  })

  test('counts failures, goes on, and exits 1', async () => {
    const server = await listener((_request, response) =>
      response.writeHead(server.received.length === 2 ? 500 : 204).end(),
    )

    expect(await generate({ '|n': 'seq()' }, '-r', '3', '--to-url', server.url)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/document 1 .*500\n1 of 3 deliveries failed/),
    })
    expect(server.received).toHaveLength(3)
  })
})
