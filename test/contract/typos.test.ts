// What an author surely meant, but wrote so that it says nothing.
import { expect, test } from 'vitest'
import { api, json, NO_CONTENT, object, start } from '../support/mock.js'
import { fileOf, reported } from './reports.js'

const SLIPPED = `openapi: 3.0.3
paths:
  /books/:isbn:
    PUT:
      parameters: [{ name: draft, in: query, type: boolean }]
      requestbody: {}
      responses:
        '200':
          content:
            application/json: { $ref: '#/components/schemas/Book' }
        '201': { schema: { type: object } }
        '202': { content: { schema: { type: object } } }
        '203': { content: { application/json: { shcema: { type: object } } } }
        '404':
          $ref: #/components/responses/Gone
components:
  schemas:
    Book:
      properties:
        title: { maxlength: 9 }
        pages: { type: intger }
        isbn: { required: true }
`

const linesOf = ({ findings }) =>
  findings.map(({ line, severity, code, remedy }) => `${line} ${severity} ${code}: ${remedy}`)

test('check warns of each, with its line and remedy', async () => {
  const result = await reported(['check', fileOf(SLIPPED, 'api.yaml')])

  expect(linesOf(result)).toEqual([
    '3 warning suspect-path: Write /books/{isbn}.',
    '4 warning suspect-key: Did you mean "put"?',
    '5 warning suspect-key: Put it under "schema".',
    '6 warning suspect-key: Did you mean "requestBody"?',
    '10 warning suspect-key: Put it under "schema".',
    '11 warning suspect-key: Put it under "content" and a media type.',
    '12 warning suspect-key: Put it under one, such as "application/json".',
    '13 warning suspect-key: Did you mean "schema"?',
    '15 warning empty-ref: Put its target in quotes: in YAML, a bare # starts a comment.',
    '20 warning invalid-schema: Did you mean "maxLength"?',
    '21 warning invalid-schema: Did you mean "integer"?',
    '22 warning invalid-schema: List "isbn" under "required", beside "properties".',
  ])
  expect(result.code).toBe(0)
})

test('each version is told of the forms of the other', async () => {
  const swagger = { swagger: '2.0', paths: { '/a': { post: { requestBody: json({}), responses: { 200: json({}) } } } } }
  const openapi = api({ '/a': { post: { parameters: [{ name: 'book', in: 'body' }], responses: NO_CONTENT } } })
  const remediesOf = async (document) => (await start(document)).warnings.map(({ remedy }) => remedy).sort()

  expect(await remediesOf(swagger)).toEqual([
    'Make it a parameter with "in: body".',
    'Put "schema" straight under the status.',
  ])
  expect(await remediesOf(openapi)).toEqual(['Describe the body under "requestBody".'])
})

test('what only looks like a slip is let be', async () => {
  const schema = object(
    { maxlength: { type: 'integer' }, $ref: { type: 'string', nullable: true }, id: { required: true } },
    { note: 'a', 'x-type': 'b', example: { maxlength: 1, $ref: null, id: 1 } },
  )
  const openapi = api({
    '/things:search': { 'x-get': {}, get: { 'x-tags': [], audience: 'all', responses: { 200: json(schema) } } },
  })
  const parameters = [
    { name: 'title', in: 'formData', type: 'string', required: true },
    { name: 'n', in: 'query', type: 'integer', required: true },
  ]
  const swagger = { swagger: '2.0', paths: { '/a': { post: { parameters, responses: { 200: { schema: {} } } } } } }

  expect((await reported(['check', fileOf(openapi), fileOf(swagger)])).findings).toEqual([])
})

test('check warns of a required name that is nearly a property, and not of one that is like none', async () => {
  const schema = { type: 'object', properties: { name: { type: 'string' } }, required: ['nmae', 'colour'] }

  expect((await reported(['check', fileOf(schema)])).findings).toMatchObject([
    { severity: 'warning', code: 'invalid-schema', remedy: 'Did you mean "name"?' },
  ])
})

test.for([
  ['{$request.body#/calbackUrl}', 'Did you mean "callbackUrl"?'],
  ['$request.body.callbackUrl', 'Write it as $request.body#/callbackUrl.'],
  ['{$request.query.replyto}/done', 'Did you mean "replyTo"?'],
  ['{$requst.body#/callbackUrl}', expect.stringContaining('Write it as $request.body#/name')],
  ['{$request.body#/callbackUrl}/{$method}?{$request.header.x-hook}&{$request.query.undeclared}', undefined],
])("check reads a callback's address %s", async ([url, remedy]) => {
  const post = {
    parameters: [
      { name: 'replyTo', in: 'query' },
      { name: 'X-Hook', in: 'header' },
    ],
    requestBody: json(object({ callbackUrl: { type: 'string' } })),
    responses: NO_CONTENT,
    callbacks: { done: { [url]: { post: { responses: NO_CONTENT } } } },
  }

  expect((await reported(['check', fileOf(api({ '/jobs': { post } }))])).findings).toMatchObject(
    remedy ? [{ code: 'suspect-path', remedy }] : [],
  )
})

test('a template that is not on a media type is warned of', async () => {
  const stray = { 'x-template': { a: { $$eval: '1' } } }
  const responses = { 200: { ...json({}), ...stray }, 201: json(stray), 202: json({}, stray) }
  const { warnings } = await start(api({ '/a': { get: { responses, ...stray } } }))

  expect(warnings.map(({ pointer }) => pointer.replace('/paths/~1a/get', ''))).toEqual([
    '/x-template',
    '/responses/200/x-template',
    '/responses/201/content/application~1json/schema/x-template',
  ])
})

test('a mock names the first few, and none of a large description, where check names all', async () => {
  const paths = Object.fromEntries(
    Array.from({ length: 30 }, (_, n) => [`/${n}/:id`, { get: { responses: NO_CONTENT } }]),
  )
  const large = api(paths, { 'x-padding': 'x'.repeat(600_000) })

  expect((await start(api(paths))).warnings).toHaveLength(20)
  expect((await start(large)).warnings).toEqual([])
  expect((await reported(['check', fileOf(large)])).findings).toHaveLength(30)
})
