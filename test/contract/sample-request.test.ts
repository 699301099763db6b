import { expect, test } from 'vitest'
import { DEFAULT_OPTIONS } from '../../src/config/resolve.js'
import { sampleRequest } from '../../src/contract/sample-request.js'
import { loadDocument } from '../../src/documents/document.js'
import { createBlueprint } from '../../src/mock/blueprint.js'
import { SHOP } from '../support/command.js'
import { api, NO_CONTENT, object, start } from '../support/mock.js'

const read = async (source) => createBlueprint(await loadDocument(source), DEFAULT_OPTIONS)

async function sampleOf(path, operation, options = {}) {
  const blueprint = await read({ data: api({ [path]: { post: { ...operation, responses: NO_CONTENT } } }) })
  return sampleRequest(blueprint, blueprint.api.operations[0], options)
}

test('the mock accepts a sample of every operation of the shop', async () => {
  const [blueprint, mock] = [await read({ location: SHOP }), await start(SHOP)]
  for (const operation of blueprint.api.operations) {
    for (const options of [{}, { example: false, optionals: 'all', seed: 7 }]) {
      const { path, query, fault, ...request } = await sampleRequest(blueprint, operation, options)
      const { status } = await mock.send(`${path}?${query}`, request)
      expect([operation.id, fault, status < 300]).toEqual([operation.id, undefined, true])
    }
  }
})

test('each parameter is written in its style', async () => {
  const list = { schema: { type: 'array', items: { type: 'string' } }, example: ['a b', 'c'], required: true }
  const sample = await sampleOf('/café/{id}/{tags}', {
    parameters: [
      { name: 'id', in: 'path', schema: { type: 'string' }, example: 'x/y' },
      { name: 'tags', in: 'path', style: 'matrix', ...list },
      { name: 'csv', in: 'query', explode: false, ...list },
      { name: 'deep', in: 'query', required: true, style: 'deepObject', schema: object({ n: { const: 1 } }) },
      { name: 'X-List', in: 'header', ...list },
      { name: 'theme', in: 'cookie', required: true, schema: { const: 'a;b' } },
    ],
  })
  expect(sample).toMatchObject({
    path: '/caf%C3%A9/x%2Fy/;tags=a%20b,c',
    query: 'csv=a%20b,c&deep%5Bn%5D=1',
    headers: { 'x-list': 'a b,c', cookie: 'theme=a%3Bb' },
    fault: undefined,
  })
})

test('an example that breaks its schema gives way to a valid value', async () => {
  const content = { 'application/json': { schema: object({ n: { const: 3 } }), example: { n: 'three' } } }
  expect(await sampleOf('/a', { requestBody: { content } })).toMatchObject({ bodyValue: { n: 3 }, fault: undefined })
})

test('a binary field of a multipart body is sent as a file', async () => {
  const schema = object({ photo: { type: 'string', format: 'binary' }, title: { type: 'string' } })
  const { body } = await sampleOf('/a', { requestBody: { content: { 'multipart/form-data': { schema } } } })
  expect(String(body).match(/name="\w+"(; filename)?/g)).toEqual(['name="photo"; filename', 'name="title"'])
})

test('a request that cannot be valid says why', async () => {
  const parameters = [{ name: 'n', in: 'query', required: true, schema: { type: 'integer', minimum: 5, maximum: 1 } }]
  expect((await sampleOf('/a', { parameters })).fault).toMatch(/^Request query parameter n must be/)
})
