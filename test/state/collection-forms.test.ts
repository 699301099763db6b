import { expect, test } from 'vitest'
import { api, json, NO_CONTENT, object, start } from '../support/mock.js'

const STRING = { type: 'string' }
const NOTE = object({ id: STRING, text: STRING })
const pathParameter = (name, schema = STRING) => [{ name, in: 'path', required: true, schema }]

async function notes({
  list = { type: 'array', items: NOTE },
  detail = NOTE,
  parameter = 'id',
  item = `/notes/{${parameter}}`,
  others = {},
}) {
  const paths = {
    ...others,
    '/notes': {
      get: { responses: { 200: json(list) } },
      post: { requestBody: json(object({ text: STRING })), responses: { 201: json(NOTE) } },
    },
    [item]: {
      parameters: pathParameter(parameter),
      get: { responses: { 200: json(detail) } },
      delete: { responses: NO_CONTENT },
    },
  }
  const mock = await start(api(paths), { stateful: true, errors: true, data: { notes: [] } })
  const created = await mock.send('/notes', { json: { text: 'Buy milk' } })
  return { mock, note: created.json, path: new URL(created.headers.location).pathname }
}

test('a list of ids in an envelope follows the records', async () => {
  const { mock, note } = await notes({ list: object({ noteIds: { type: 'array', items: STRING } }) })

  expect((await mock.send('/notes')).json).toEqual({ noteIds: [note.id] })
})

test('a map from id to record follows the records', async () => {
  const { mock, note, path } = await notes({ list: object({ notes: { type: 'object', additionalProperties: NOTE } }) })

  expect((await mock.send('/notes')).json).toEqual({ notes: { [note.id]: note } })
  await mock.send(path, { method: 'DELETE' })
  expect((await mock.send('/notes')).json).toEqual({ notes: {} })
})

test('an object that says nothing of its members shows the records by id', async () => {
  const { mock, note } = await notes({ list: { type: 'object' } })

  expect((await mock.send('/notes')).json).toEqual({ [note.id]: note })
})

test('one record in a oneOf is not taken for a map', async () => {
  const { mock } = await notes({ list: { oneOf: [object({ owner: STRING }), object({ team: STRING })] } })

  expect(Object.keys((await mock.send('/notes')).json)).toEqual([expect.stringMatching(/^(owner|team)$/)])
})

test('a list is found under wrappers of one member each', async () => {
  const { mock, note } = await notes({
    list: object({ all: object({ links: object({ link: { type: 'array', items: NOTE } }) }) }),
  })

  expect((await mock.send('/notes')).json.all.links.link).toEqual([note])
})

test('what was written flat is read back one level down', async () => {
  const { mock, path } = await notes({
    list: { type: 'array', items: STRING },
    detail: object({ id: STRING, note: object({ text: STRING }) }),
  })

  expect((await mock.send(path)).json.note).toEqual({ text: 'Buy milk' })
})

test('an envelope may have the name of the path parameter', async () => {
  const { mock, note, path } = await notes({ detail: object({ note: NOTE }), parameter: 'note' })

  expect((await mock.send(path)).json).toEqual({ note })
})

test('a record is found in a member that is named after it', async () => {
  const { mock, note, path } = await notes({ detail: object({ noteEntry: NOTE, duration: STRING }) })

  expect((await mock.send(path)).json.noteEntry).toEqual(note)
})

test('a path that only looks like the item is left to the ordinary mock', async () => {
  const onDay = {
    parameters: pathParameter('day', { type: 'string', format: 'date' }),
    get: { responses: { 200: json(STRING) } },
  }
  const { mock, note, path } = await notes({ item: '/note/{id}', others: { '/notes/{day}': onDay } })

  expect(path).toBe(`/note/${note.id}`)
  expect((await mock.send(path)).json).toEqual(note)
  expect((await mock.send('/notes/2026-01-31')).status).toBe(200)
})
