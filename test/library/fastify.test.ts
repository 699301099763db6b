// The plugin in a user's own Fastify app.
import { createGunzip, gzipSync } from 'node:zlib'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import specimen from '../../src/library/fastify.js'
import { eventually, SHOP } from '../support/command.js'
import { send } from '../support/mock.js'

const KETTLE = { name: 'Copper Kettle', category: 'kitchen', price: 64.5 }

function appWith(options = {}) {
  const app = Fastify()
  onTestFinished(() => app.close())
  return app.register(specimen, { document: SHOP, ...options })
}
const listening = (app) => app.listen({ host: '127.0.0.1', port: 0 })
const stub = (app, payload) => app.inject({ method: 'POST', url: '/_specimen/stubs', payload })

test("the app's own routes answer, and the mock answers what they leave", async () => {
  const app = appWith()
  app.get('/products/:id', async () => ({ own: true }))
  app.post('/echo', async ({ body }) => ({ body }))

  expect((await app.inject('/products/1')).json()).toEqual({ own: true })
  expect((await app.inject({ method: 'POST', url: '/echo', payload: { n: 1 } })).json()).toEqual({ body: { n: 1 } })
  expect((await app.inject('/products?limit=2')).json().data).toHaveLength(2)
  expect((await app.inject({ method: 'PUT', url: '/products/1', payload: KETTLE })).json()).toMatchObject(KETTLE)
})

test.for([
  ['/api', '/api'],
  ['/api/', '/api'],
  ['/tenants/:name', '/tenants/acme'],
])('under the prefix %s, its addresses lead back through %s', async ([prefix, root]) => {
  const warnings = []
  const url = await listening(appWith({ prefix, stateful: true, onWarning: (warning) => warnings.push(warning) }))
  const { location } = (await send(url, `${root}/products`, { json: KETTLE })).headers
  const page = await fetch(url + root + (prefix.endsWith('/') ? '/' : ''), { headers: { accept: 'text/html' } })

  expect(location).toBe(`${url}${root}/products/11`)
  expect(await (await fetch(location)).json()).toMatchObject(KETTLE)
  expect((await send(url, `${root}/prodcts`)).json.nearest[0]).toBe(`GET ${root}/products`)
  expect([page.status, page.url]).toEqual([200, `${url}${root}/_specimen/`])
  expect((await send(url, '/products')).json.message).toBe('Route GET:/products not found')
  expect(warnings).toEqual([])
})

test('two mocks stand side by side, each with its own options and journal', async () => {
  const app = appWith({ prefix: '/open', security: false }).register(specimen, { prefix: '/shut', document: SHOP })
  const statusesOf = async (root) => (await app.inject(`${root}/_specimen/requests`)).json().map(({ status }) => status)
  for (const root of ['/open', '/shut']) await app.inject(`${root}/orders`)

  expect([await statusesOf('/open'), await statusesOf('/shut')]).toEqual([[200], [401]])
})

test('requests are validated, whatever their body', async () => {
  const app = appWith({ limits: { bodySize: 2_000_000 } })
  const statusFor = async (payload, type = 'application/json') =>
    (await app.inject({ method: 'POST', url: '/products', payload, headers: { 'content-type': type } })).statusCode
  const padded = (size) => JSON.stringify(KETTLE).padEnd(size)

  expect(await statusFor('{"price":-1}')).toBe(422)
  expect(await statusFor('{')).toBe(400)
  expect(await statusFor('a=1', 'text/csv')).toBe(415)
  // Fastify's own limit is 1 MB.
  expect([await statusFor(padded(1_500_000)), await statusFor(padded(2_500_000))]).toEqual([201, 413])
})

test("the app's hooks guard the mock, and see its replies", async () => {
  const app = appWith()
  const statuses = []
  app.addHook('preHandler', async ({ headers }, reply) => (headers['x-user'] ? undefined : reply.code(403).send()))
  app.addHook('onSend', async (_request, reply) => void reply.header('x-served-by', 'the app'))
  app.addHook('onResponse', async (_request, { statusCode }) => void statuses.push(statusCode))
  const headers = { 'x-user': 'ada' }

  await app.inject('/products/1')
  expect((await app.inject({ url: '/products/2', headers })).headers['x-served-by']).toBe('the app')
  expect((await app.inject({ url: '/_specimen/requests', headers })).json()).toMatchObject([{ path: '/products/2' }])
  expect(statuses).toEqual([403, 200, 200])
})

test("another plugin's wildcard keeps its method", async () => {
  const app = appWith()
  app.options('*', async () => 'preflight')

  expect((await app.inject({ method: 'OPTIONS', url: '/products' })).body).toBe('preflight')
  expect((await app.inject('/products')).statusCode).toBe(200)
})

test("the app's CORS policy is the mock's, unless `cors` is asked for", async () => {
  const request = { url: '/products', headers: { origin: 'https://other.example' } }
  const admitted = async (app) => (await app.inject(request)).headers['access-control-allow-origin']

  expect(await admitted(appWith())).toBeUndefined()
  expect(await admitted(appWith({ cors: true }))).toBe('https://other.example')
})

test('a wildcard that would hide the mock stops the app from starting', async () => {
  await expect(appWith().register(specimen, { document: SHOP }).ready()).rejects.toThrow('a prefix of its own')
})

test("the app's hooks see no body, and may decompress it", async () => {
  const app = appWith()
  const bodies = []
  app.addHook('preHandler', async ({ body }) => void bodies.push(body))
  app.addHook('preParsing', async (_request, _reply, payload) =>
    Object.assign(payload.pipe(createGunzip()).pause(), { receivedEncodedLength: 0 }),
  )
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' }
  const payload = gzipSync(JSON.stringify(KETTLE))

  expect((await app.inject({ method: 'POST', url: '/products', headers, payload })).json()).toMatchObject(KETTLE)
  expect(bodies).toEqual([undefined])
})

test('on loopback, the control routes answer only to a loopback name', async () => {
  const url = await listening(appWith())
  const statusFor = async (path) => (await send(url, path, { headers: { host: 'rebound.example.com' } })).status

  expect([await statusFor('/_specimen/requests'), await statusFor('/products')]).toEqual([403, 200])
})

test('a fault resets the connection, and one that hangs does not hold up the close', async () => {
  const app = appWith()
  const url = await listening(app)
  await stub(app, { when: { path: '/products' }, respond: { fault: 'reset' } })
  await stub(app, { when: { path: '/orders' }, respond: { fault: 'hang' } })
  const hanging = send(url, '/orders').catch(({ code }) => code)

  await expect(send(url, '/products')).rejects.toMatchObject({ code: 'ECONNRESET' })
  await expect(app.inject('/products')).rejects.toThrow()
  await eventually(async () => expect((await app.inject('/_specimen/requests')).json()).toHaveLength(3))
  await app.close()
  expect(await hanging).toBe('ECONNRESET')
})

test.for([
  [{ document: undefined }, "Write register(specimen, { document: 'api.yaml' })."],
  [{ document: 'gone.yaml' }, 'gone.yaml: There is no such file.'],
  [{ locale: 'xx' }, 'The option "locale" cannot be "xx".'],
])('%j stops the app from starting', async ([options, message]) => {
  await expect(appWith(options).ready()).rejects.toThrow(message)
})
