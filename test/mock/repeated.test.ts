import { expect, test } from 'vitest'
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
