import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse as parseCsv } from 'csv-parse/sync'
import Database from 'libsql'
import { describe, expect, test } from 'vitest'
import { parse as parseYaml } from 'yaml'
import { eventually, folder, launch, run, SHOP } from '../support/command.js'
import { listener, object } from '../support/mock.js'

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
