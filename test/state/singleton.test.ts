import { expect, test } from 'vitest'
import { api, json, NO_CONTENT, object, start } from '../support/mock.js'

const STRING = { type: 'string' }
const PROFILE = object({
  id: { type: 'integer', readOnly: true },
  bio: STRING,
  links: { type: 'array', items: object({ id: STRING, url: STRING }) },
})
const loose = ({ properties }) => ({ type: 'object', properties })
const singleton = (schema, sent = loose(schema), media = {}) => ({
  get: { responses: { 200: { content: { 'application/json': { schema, ...media } } } } },
  put: { requestBody: json(sent), responses: NO_CONTENT },
  patch: { requestBody: json(sent), responses: { 200: json(schema) } },
})
const USERS = {
  '/users': { get: { responses: { 200: json({ type: 'array', items: PROFILE }) } } },
  '/users/{userId}': { get: { responses: { 200: json(PROFILE) } } },
}
const stateful = (paths, options) => start(api(paths), { stateful: true, errors: true, ...options })

test('a PATCH and a PUT to a singleton are read back, in their own session', async () => {
  const mock = await stateful({ ...USERS, '/users/me': singleton(PROFILE) })
  const before = (await mock.send('/users/me')).json
  const patched = await mock.send('/users/me', { method: 'PATCH', json: { bio: 'Bakes bread' } })

  expect(patched.json).toEqual({ ...before, bio: 'Bakes bread' })
  expect((await mock.send('/users/me')).json).toEqual(patched.json)
  expect((await mock.send('/users/me', { headers: { 'specimen-session': 'other' } })).json).toEqual(before)

  expect((await mock.send('/users/me', { method: 'PUT', json: { bio: 'Sails', links: [] } })).status).toBe(204)
  expect((await mock.send('/users/me')).json).toEqual({ id: before.id, bio: 'Sails', links: [] })
  expect((await mock.send('/users')).json).toHaveLength(10)
})

test('it starts as the example of its GET, through an envelope', async () => {
  const settings = object({ theme: STRING, beta: { type: 'boolean' } })
  const example = { data: { theme: 'dark', beta: false } }
  const mock = await stateful({ '/settings': singleton(object({ data: settings }), loose(settings), { example }) })

  expect((await mock.send('/settings')).json).toEqual(example)
  await mock.send('/settings', { method: 'PATCH', json: { beta: true } })
  expect((await mock.send('/settings')).json).toEqual({ data: { theme: 'dark', beta: true } })
})

test("one under a record is that record's alone", async () => {
  const card = object({ userId: { type: 'integer', readOnly: true }, motto: STRING })
  const mock = await stateful({ ...USERS, '/card': singleton(card), '/users/{userId}/card': singleton(card) })
  await mock.send('/users/2/card', { method: 'PATCH', json: { motto: 'Onward' } })

  expect((await mock.send('/users/2/card')).json).toEqual({ userId: 2, motto: 'Onward' })
  for (const path of ['/users/1/card', '/card']) expect((await mock.send(path)).json.motto).not.toBe('Onward')
  expect((await mock.send('/users/99/card')).status).toBe(404)
})

test('it is exported and loaded as a list of one', async () => {
  const mock = await stateful(
    { '/settings': singleton(object({ theme: STRING })) },
    { data: { settings: [{ theme: 'a' }] } },
  )
  const load = (settings) => mock.send('/_specimen/state', { method: 'PUT', json: { settings } })

  expect((await mock.send('/_specimen/state')).json.resources).toEqual({ settings: [{ theme: 'a' }] })
  await load([{ theme: 'b' }])
  for (const wrong of [[], [{}, {}], { theme: 'c' }])
    expect((await load(wrong)).json.detail).toContain('"settings" holds exactly one record')
  expect((await mock.send('/settings')).json).toEqual({ theme: 'b' })
})

test('a list that is replaced whole, and a write that shares no field with the read, are no singletons', async () => {
  const mock = await stateful({
    '/tags': singleton(object({ tags: { type: 'array', items: object({ id: STRING }) } })),
    '/job': singleton(object({ progress: STRING }), object({ command: STRING })),
  })
  const { resources } = (await mock.send('/_specimen/state')).json

  expect([Object.keys(resources), resources.tags.length]).toEqual([['tags'], 10])
})
