import { describe, expect, test } from 'vitest'
import { api, json, object, start } from '../support/mock.js'

const people = (id) =>
  api({
    '/people': {
      get: { responses: { 200: json({ type: 'array', items: object({ id, name: { type: 'string' } }) }) } },
    },
  })

test('a repeated request gets what a first one would, whatever was asked in between', async () => {
  const document = people({ type: 'integer' })
  const preferences = ['', 'seed=1', 'seed=2', 'locale=ja', 'items=7']
  const ask = async (mock, prefer) => JSON.stringify((await mock.send('/people', { headers: { prefer } })).json)
  const firsts = []
  for (const prefer of preferences) firsts.push(await ask(await start(document), prefer))
  const mock = await start(document)
  const repeated = []
  for (const prefer of [...preferences, ...preferences]) repeated.push(await ask(mock, prefer))

  expect(new Set(firsts).size).toBe(preferences.length)
  expect(repeated).toEqual([...firsts, ...firsts])
})

test('two mocks in one process never get each other’s bodies', async () => {
  const mocks = [await start(people({ const: 'a' })), await start(people({ const: 'b' }))]
  const ids = []
  for (const mock of mocks) ids.push((await mock.send('/people')).json[0].id)

  expect(ids).toEqual(['a', 'b'])
})

test('a reply is never given to a request with other credentials', async () => {
  const template = { user: { $$eval: 'request.header.authorization' } }
  const mock = await start(api({ '/me': { get: { responses: { 200: json({}, { 'x-template': template }) } } } }))
  const userFor = async (authorization) => (await mock.send('/me', { headers: { authorization } })).json.user

  expect([await userFor('ada'), await userFor('bob'), await userFor('ada')]).toEqual(['ada', 'bob', 'ada'])
})

describe('the cache', () => {
  async function counting(options = {}) {
    let count = 0
    const responses = { 200: json({ type: 'string', format: 'counted' }), 503: json({}) }
    const formats = { counted: () => String(++count) }
    const mock = await start(api({ '/n': { get: { responses } } }), { formats, ...options })
    return { ...mock, ask: async (headers = {}) => (await mock.send('/n', { headers })).json }
  }

  test('makes a reply once, and each use of it is journalled', async () => {
    const { ask, requests } = await counting()

    expect([await ask(), await ask()]).toEqual(['1', '1'])
    expect(await requests()).toMatchObject([{ source: 'generated' }, { source: 'generated' }])
  })

  test('gives way to a stub, for as long as the stub lasts', async () => {
    const { ask, stub } = await counting()
    await ask()
    await stub({ respond: { body: 'stubbed' }, times: 1 })

    expect([await ask(), await ask()]).toEqual(['stubbed', '1'])
  })

  test('keeps neither fresh data nor errors by chance', async () => {
    const [fresh, failing] = [await counting(), await counting({ errorRate: 0.5, seed: 1 })]
    const statuses = new Set()
    for (let round = 0; round < 20; round++) statuses.add((await failing.send('/n')).status)

    expect(await fresh.ask({ prefer: 'dynamic=true' })).not.toBe(await fresh.ask({ prefer: 'dynamic=true' }))
    expect([...statuses].sort()).toEqual([200, 503])
  })
})
