// `mock.fetch`, held to what the real `fetch` gives for the same mock.
import { gzipSync } from 'node:zlib'
import createClient from 'openapi-fetch'
import { describe, expect, test, vi } from 'vitest'
import { SHOP } from '../support/command.js'
import { api, json, listener, object, start } from '../support/mock.js'

const KETTLE = { name: 'Copper Kettle', category: 'kitchen', price: 64.5 }
const JSON_TYPE = { 'content-type': 'application/json' }
const post = (body, headers = {}) => ({ method: 'POST', body, headers: { ...JSON_TYPE, ...headers } })
const listeningServers = () => process.getActiveResourcesInfo().filter((name) => name === 'TCPServerWrap').length

test('with listen: false no port is opened, and the mock still remembers, journals and takes stubs', async () => {
  const before = listeningServers()
  const mock = await start(SHOP, { listen: false, stateful: true })
  const created = await mock.fetch('/products', post(JSON.stringify(KETTLE)))
  await mock.stub({ when: { operationId: 'listProducts' }, respond: { status: 503 } })

  expect(listeningServers()).toBe(before)
  expect(await (await mock.fetch(created.headers.get('location'))).json()).toMatchObject(KETTLE)
  expect((await mock.fetch('/products')).status).toBe(503)
  expect((await mock.requests()).map(({ status }) => status)).toEqual([201, 200, 503])
  expect(await (await mock.fetch('/_specimen/stubs')).json()).toHaveLength(1)
})

test('it takes a path, a URL of any host and a Request, and so serves a client library', async () => {
  const mock = await start(SHOP, { listen: false })
  const address = 'https://shop.example.com/products/7'
  const client = createClient({ baseUrl: 'https://shop.example.com', fetch: mock.fetch })

  for (const input of ['/products/7', 'products/7', address, new URL(address), new Request(address)])
    expect(await (await mock.fetch(input)).json()).toMatchObject({ id: 7 })
  expect((await client.POST('/products', { body: KETTLE })).data).toMatchObject(KETTLE)
})

describe('it answers as fetch does', () => {
  const stubbing = (respond) => ({ when: { path: '/from' }, respond, unchecked: true })
  const redirect = (status, location = '/products') => stubbing({ status, headers: { location } })
  const CASES = {
    'a list': ['/products?limit=2#top'],
    'a write': ['/products', post(JSON.stringify(KETTLE))],
    'a compressed write': ['/products', post(gzipSync(JSON.stringify(KETTLE)), { 'content-encoding': 'gzip' })],
    'an invalid write': ['/products', post('{"price":-1}')],
    'a body past the limit': ['/products', post(' '.repeat(2000))],
    'no content': ['/products/1', { method: 'DELETE' }],
    HEAD: ['/products/1', { method: 'HEAD' }],
    'an unknown route': ['/prodcts/%zz'],
    'a preflight': [
      '/products',
      { method: 'OPTIONS', headers: { origin: 'http://localhost:5173', 'access-control-request-method': 'PUT' } },
    ],
    'several cookies': ['/from', {}, stubbing({ body: 'a', headers: { 'set-cookie': ['a=1', 'b=2'] } })],
    'a 303 after a write': ['/from', post('{}'), redirect(303)],
    'a 307, which keeps the body': ['/from', post(JSON.stringify(KETTLE)), redirect(307)],
    'a redirect that is not followed': ['/from', { redirect: 'manual' }, redirect(302)],
    'a redirect that is forbidden': ['/from', { redirect: 'error' }, redirect(302)],
    'a loop of redirects': ['/from', {}, redirect(302, '/from')],
    'a reset': ['/from', {}, stubbing({ fault: 'reset' })],
    'a signal that has aborted': ['/products', { signal: AbortSignal.abort() }],
  }
  const OF_A_CONNECTION = ['date', 'connection', 'keep-alive']

  async function outcomeOf(responding) {
    try {
      const response = await responding
      const { status, statusText, ok, url, redirected } = response
      const headers = [...response.headers].filter(([name]) => !OF_A_CONNECTION.includes(name))
      return { status, statusText, ok, url, redirected, headers, text: await response.text() }
    } catch ({ name, message }) {
      return { name, message }
    }
  }

  test.for(Object.keys(CASES))('for %s', async (name) => {
    const [path, init, stub] = CASES[name]
    const mock = await start(SHOP, { limits: { bodySize: 1000 } })
    if (stub) await mock.stub(stub)
    const real = await outcomeOf(fetch(mock.url + path, init))

    expect(await outcomeOf(mock.fetch(path, init))).toEqual(real)
  })
})

test('a form with a file is read', async () => {
  const schema = object({ title: { type: 'string' }, file: { type: 'string', format: 'binary' } })
  const upload = {
    requestBody: { content: { 'multipart/form-data': { schema } } },
    responses: { 201: json(object({ title: { type: 'string' } })) },
  }
  const mock = await start(api({ '/files': { post: upload } }), { listen: false })
  const body = new FormData()
  body.set('title', 'Notes')
  body.set('file', new Blob(['text']), 'notes.txt')

  expect(await (await mock.fetch('/files', { method: 'POST', body })).json()).toEqual({ title: 'Notes' })
})

test('a redirect to another origin is given back, and not followed', async () => {
  const [mock, other] = [await start(SHOP, { listen: false }), await listener()]
  await mock.stub({ respond: { status: 302, headers: { location: other.url } }, unchecked: true })

  expect((await mock.fetch('/products')).headers.get('location')).toBe(other.url)
  expect(other.received).toEqual([])
})

test.for([{ delay: 60_000 }, { fault: 'hang' }])('%j lasts until a signal or the close ends it', async (respond) => {
  const mock = await start(SHOP, { listen: false })
  await mock.stub({ respond })
  const waiting = mock.fetch('/products').catch((error) => error)

  await expect(mock.fetch('/products', { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: 'TimeoutError',
  })
  await mock.close()
  expect(await waiting).toMatchObject({ name: 'TypeError', cause: { message: 'The mock has been closed.' } })
  await expect(mock.fetch('/products')).rejects.toThrow('fetch failed')
})

test('many delayed requests wait together, and Node has nothing to warn of', async ({ onTestFinished }) => {
  const mock = await start(SHOP, { listen: false, delay: 20 })
  const warn = vi.spyOn(process, 'emitWarning')
  onTestFinished(() => warn.mockRestore())
  const responses = await Promise.all(Array.from({ length: 30 }, () => mock.fetch('/products/1')))

  expect(responses.filter(({ ok }) => ok)).toHaveLength(30)
  expect(warn).not.toHaveBeenCalled()
})
