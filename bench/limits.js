// How soon each limit refuses, under a 512 MB heap. It must be within a second, and the server must go on.
import { spawnSync } from 'node:child_process'
import { readFileSync, truncateSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { dump, load } from 'js-yaml'
import { here, round, scratchFile, SPECIMEN, start } from './processes.js'

const MB = 1024 * 1024
const FORM = 'application/x-www-form-urlencoded'
const SLOWEST_MS = 1000
const CAPPED = ['--max-old-space-size=512', SPECIMEN]
const json = (schema) => ({ content: { 'application/json': { schema } } })
const returning = (schema) => ({ 'x-specimen-resource': false, get: { responses: { 200: json(schema) } } })
const listOf = (minItems, items) => ({ type: 'array', minItems, items })
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels)
const STRING = { type: 'string' }
const USER = { $ref: '#/components/schemas/User' }
const LOOSE_USER = { properties: { name: { type: 'string' }, email: { type: 'string' }, best: USER } }
const LONG_NAMED = { properties: { theAddressThatInvoicesAreSentTo: { type: 'string', format: 'email' } } }

const NUMBERS = { type: ['array', 'object'], items: { type: 'integer' }, additionalProperties: { type: 'integer' } }
const CLOSED = { patternProperties: { '^[a-z0-9]+$': { type: 'integer' } }, additionalProperties: false }
const HOLDER = { properties: { id: { type: 'integer', readOnly: true }, held: NUMBERS, closed: CLOSED } }

const half = (level) => (level === 0 ? { type: 'integer' } : { $ref: `#/components/schemas/Pair${level - 1}` })
const pair = (level) => ({ type: 'object', required: ['a', 'b'], properties: { a: half(level), b: half(level) } })

const api = load(readFileSync(here('users.yaml'), 'utf8'))
for (let level = 0; level < 30; level++) api.components.schemas[`Pair${level}`] = pair(level)
Object.assign(api.paths, {
  '/pairs': returning(half(30)),
  '/anything': { post: { requestBody: { content: { ...json({}).content, [FORM]: {} } }, responses: { 204: {} } } },
  '/holders': { post: { requestBody: json(HOLDER), responses: { 201: json(HOLDER) } } },
  '/holders/{id}': { get: { responses: { 200: json(HOLDER) } } },
  '/required': returning(listOf(0, USER)),
  '/optional': returning(listOf(0, LOOSE_USER)),
  '/cube': returning(listOf(20, listOf(20, listOf(3000, { type: 'string', format: 'email' })))),
  '/nested': returning(listOf(70, listOf(70, listOf(70, LOOSE_USER)))),
  '/keys': returning(listOf(0, { properties: { ['k'.repeat(400)]: { type: 'string' } } })),
  '/unique': returning({ ...listOf(0, LOOSE_USER), uniqueItems: true }),
  '/map': returning({ minProperties: 400_000, additionalProperties: LOOSE_USER }),
  '/cities': returning(listOf(0, { properties: { city: { type: 'string', 'x-faker': 'location.city' } } })),
  '/xml': { get: { responses: { 200: { content: { 'application/xml': { schema: listOf(0, LONG_NAMED) } } } } } },
  '/copies': returning(listOf(0, { enum: ['x'.repeat(MB)] })),
  '/rivals': returning(
    listOf(0, { required: ['either'], properties: { either: { oneOf: [LONG_NAMED, { properties: { a: STRING } }] } } }),
  ),
  '/texts': returning(listOf(20, listOf(20, { type: 'string', minLength: 100_000 }))),
})
const post = (body, headers) => ({ method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } })
const REQUESTS = {
  'a body of 11 MB': ['/anything', post('[]'.padEnd(11 * MB))],
  'a body that unpacks to 500 MB': [
    '/anything',
    post(gzipSync(Buffer.alloc(500 * MB)), { 'content-encoding': 'gzip' }),
  ],
  'a body of 5 million levels': ['/anything', post(nested(5 * MB))],
  'a form of 10 MB, then 300 levels': [
    '/anything',
    post(`${`key=${'1'.repeat(99)}&`.repeat(99_000)}a${'[b]'.repeat(300)}=1`, { 'content-type': FORM }),
  ],
  'a form of 5 million fields': ['/anything', post('a&'.repeat(5 * MB), { 'content-type': FORM })],
  'a list of 100,000 users': ['/required?__items=100000'],
  '400,000 with optional fields': ['/optional?__items=400000'],
  'lists of lists, 1.2 million values': ['/cube'],
  'lists of lists, with optional fields': ['/nested'],
  'long keys, 34 MB together': ['/keys?__items=82000'],
  'pairs of pairs, a billion values': ['/pairs'],
  'texts of 40 MB together': ['/texts'],
  'unique items': ['/unique?__items=400000'],
  'a map of 400,000 entries': ['/map'],
  'one record too many': ['/cities?__items=500000'],
  'XML whose JSON would fit': ['/xml?__items=350000'],
  'copies of a long text': ['/copies?__items=100000'],
  'branches that need telling apart': ['/rivals?__items=300000'],
  'a delay of 61 s': ['/status?__delay=61000'],
  '100,001 records': [
    '/_specimen/state',
    { ...post(JSON.stringify({ users: Array.from({ length: 100_001 }, (_, id) => ({ id })) })), method: 'PUT' },
  ],
}

const aliases = Array.from({ length: 12 }, (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(10)}]`)
const operation = { get: { description: 'What the shop’s owner sees of one thing.', ...api.paths['/users'].get } }
/** As many entries as come to that many megabytes. */
const filling = (mb, entry) =>
  Array.from({ length: (mb * MB) / Buffer.byteLength(entry(999_999)) }, (_, index) => entry(index)).join('')
const [asYaml, asJson] = [dump(operation, { noRefs: true }).replace(/^(?=.)/gm, '  '), JSON.stringify(operation)]
const yamlOf = (mb) => filling(mb, (index) => `/things${index}:\n${asYaml}`)
const jsonOf = (mb) => filling(mb, (index) => `"/things${index}":${asJson},`)
const anchored = (count) => Array.from({ length: count }, (_, index) => `- &${index.toString(36)} 1\n`).join('')
/** In no order, so that each misses the processor's cache. */
const scattered = (count, anchors) =>
  Array.from({ length: count }, (_, index) => `- *${((index * 618_041) % anchors).toString(36)}\n`).join('')
const DOCUMENTS = {
  '10 MB of YAML, then aliases': scratchFile('late-aliases.yaml', `${yamlOf(10)}a0: &a0 [x]\n${aliases.join('\n')}`),
  '10 MB of YAML, then 300 levels': scratchFile('late-levels.yaml', `${yamlOf(10)}a: ${nested(300)}`),
  '99 MB of YAML, then 300 levels': scratchFile('last-levels.yaml', `${yamlOf(99)}a: ${nested(300)}`),
  '99 MB of JSON, then 300 levels': scratchFile('last-levels.json', `{${jsonOf(99)}"a":${nested(300)}}`),
  '20 million lines, then 300 levels': scratchFile('dense.yaml', `${'- 1\n'.repeat(20e6)}- ${nested(300)}`),
  '20 million aliases, then 300 levels': scratchFile(
    'many-aliases.yaml',
    `- &a 1\n${'- *a\n'.repeat(20e6)}- ${nested(300)}`,
  ),
  'a million anchors, 11 million aliases, then 300 levels': scratchFile(
    'scattered.yaml',
    `${anchored(1e6)}${scattered(11e6, 1e6)}- ${nested(300)}`,
  ),
  'a document of 101 MB': scratchFile('large.json', ''),
  'aliases for a trillion values': scratchFile('aliases.yaml', `a0: &a0 [x]\n${aliases.join('\n')}\ntype: string`),
  'a document of 5 million levels': scratchFile('deep.json', `{"const":${nested(5 * MB)}}`),
}
truncateSync(DOCUMENTS['a document of 101 MB'], 101 * MB)

const millionKeys = `{${filling(9.9, (index) => `"${index.toString(36)}":1,`)}"last":1}`
/** Each is written whole, and is too large to be read back. */
const RECORDS = {
  'a stored list of 5 million items': `"held":[${filling(9.9, () => '1,')}1]`,
  'a stored map of a million keys': `"held":${millionKeys}`,
  'the same, with a pattern for its keys': `"closed":${millionKeys}`,
}

const rows = {}
function note(name, startedAt, text) {
  const [ms, limit] = [round(performance.now() - startedAt, 0), /--limit ([\w-]+)/.exec(text)?.[1]]
  rows[name] = { ms, limit }
  if (!limit || ms > SLOWEST_MS) process.exitCode = 1
}

// These include the start of the process.
for (const [name, file] of Object.entries(DOCUMENTS)) {
  const startedAt = performance.now()
  note(name, startedAt, spawnSync(process.execPath, [...CAPPED, 'generate', file], { encoding: 'utf8' }).stderr)
}
const server = await start([...CAPPED, 'mock', scratchFile('api.json', api), '--stateful', '-v', 'silent'])
for (const [name, [path, request]] of Object.entries(REQUESTS)) {
  const startedAt = performance.now()
  note(name, startedAt, await (await fetch(server.url + path, request)).text())
  if (!(await fetch(`${server.url}/status`)).ok) throw new Error(`The server stopped answering after ${name}`)
}
for (const [name, member] of Object.entries(RECORDS)) {
  const { headers } = await fetch(`${server.url}/holders`, post(`{${member}}`))
  const startedAt = performance.now()
  note(name, startedAt, await (await fetch(headers.get('location'))).text())
  await fetch(`${server.url}/_specimen/reset`, { method: 'POST' })
}
await server.stop()
console.table(rows)
