// What the library makes of the mistakes that its types cannot stop in plain JavaScript.
import { expect, onTestFinished, test } from 'vitest'
import { createMock, generate } from '../../src/index.js'
import { SHOP } from '../support/command.js'
import { send } from '../support/mock.js'

async function shop(options = {}) {
  const mock = await createMock(SHOP, options)
  onTestFinished(() => mock.close())
  return mock
}

test.for([
  [{ errorRate: 50 }, 'The option "errorRate" cannot be 50. Give a share from 0 to 1.'],
  [{ delay: '2s' }, 'The option "delay" cannot be "2s". Give milliseconds'],
  [{ controlOrigins: ['localhost:5173'] }, 'Give origins such as http://localhost:5173.'],
])('%j warns', async ([options, message]) => {
  const warnings = []
  await shop({
    ...Object(options),
    onWarning: ({ code, cause, remedy }) => warnings.push(`${code} ${cause} ${remedy}`),
  })

  expect(warnings).toEqual([expect.stringContaining(String(message))])
})

test.for([
  [{ dialect: 'json' }, 'The option "dialect" cannot be "json". Give one of schema, eval'],
  [{ port: 99_999 }, 'There is no port 99999. Choose one from 0 to 65535.'],
  [{ locale: 'xx' }, 'The option "locale" cannot be "xx". Give a locale that faker has.'],
])('%j is refused', async ([options, message]) => {
  await expect(shop(options)).rejects.toThrow(String(message))
})

test('a mistyped option, limit or filter warns with the nearest', async () => {
  const remedies = []
  const onWarning = ({ remedy }) => remedies.push(remedy)
  const mock = await shop({ statefull: true, locael: 'de', limits: { 'body-size': 5 }, onWarning })
  await mock.requests(JSON.parse('{ "operation": "listProducts" }'))

  expect(remedies).toEqual(['bodySize', 'stateful', 'locale', 'operationId'].map((name) => `Did you mean "${name}"?`))
})

test.for(['{ "type": "string" }', 'type: string\n'])('the text %j is not reported as a missing file', async (text) => {
  await expect(generate(text)).rejects.toThrow('parse it and give the object')
})

test('an undefined seed leaves the seed to `random`', async () => {
  const draw = () => generate({ type: 'string', format: 'uuid' }, { seed: undefined, random: () => 0.5 })

  expect(await draw()).toBe(await draw())
})

test('an undefined limit keeps its default', async () => {
  await expect(shop({ delay: 61_000, limits: { delay: undefined } })).rejects.toThrow('delay limit of 60000')
})

test.for([
  ['http://localhost:5173/', 'http://localhost:5173'],
  ['capacitor://localhost', 'capacitor://localhost'],
])('the control origin %s admits %s', async ([given, origin]) => {
  const { url } = await shop({ controlOrigins: [given] })

  expect((await send(url, '/_specimen/requests', { headers: { origin } })).status).toBe(200)
})

test('a refused stub has every fault in its message', async () => {
  const mock = await shop()

  await expect(mock.stub(JSON.parse('{ "path": "/products", "status": 500 }'))).rejects.toThrow(
    /'respond'.*'path'.*'status'/,
  )
})

const DOWN = { respond: { status: 503 } }
const MISTAKES = {
  "reset({ session: 'name' })": (mock) => mock.reset('one'),
  'This does not name a session.': (mock) => mock.reset({ sesion: 'one' }),
  "stub(stub, { session: 'name' })": (mock) => mock.stub(DOWN, 'one'),
  "requests({ session: 'name' })": (mock) => mock.requests({}, { session: 'one' }),
  'at #/path: A filter is JSON, so this RegExp': (mock) => mock.requests({ path: /products/ }),
  'A filter is JSON, so this Function': (mock) => mock.requests(() => true),
  'at #/when/body/name: A stub is JSON, so this RegExp': (mock) =>
    mock.stub({ ...DOWN, when: { body: { name: /^K/ } } }),
  'at #/respond/body: A stub is JSON, so this Function': (mock) => mock.stub({ respond: { body: () => ({}) } }),
  'not this Buffer': () => generate(Buffer.from('type: integer')),
  'Await it first.': () => generate(Promise.resolve({ type: 'integer' })),
}

test.for(Object.keys(MISTAKES))('a mistaken call changes nothing, and is told: %s', async (message) => {
  const mock = await shop()
  await send(mock.url, '/products')

  await expect(MISTAKES[message](mock)).rejects.toThrow(message)
  expect(await mock.requests()).toHaveLength(1)
  expect((await send(mock.url, '/_specimen/stubs')).json).toEqual([])
})

test('a stub may have a date in it, and come by way of map', async () => {
  const mock = await shop()
  const stubs = [{ respond: { body: { at: new Date(0), no: undefined } }, unchecked: true }]
  await Promise.all(stubs.map(Object(mock).stub))

  expect((await send(mock.url, '/products')).json).toEqual({ at: '1970-01-01T00:00:00.000Z' })
})

test('a delay may be a range as the command takes it', async () => {
  await expect(shop({ delay: '100-61000' })).rejects.toThrow('delay limit of 60000')
})
