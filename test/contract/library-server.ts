// A small lending library, written without any of Specimen's code, in which ten faults can be planted.
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { api, json, object, ref } from '../support/mock.js'

export const TOKEN = 'open-sesame-4711'

const ERROR = json(object({ message: { type: 'string' } }))
const id = { name: 'id', in: 'path', required: true, schema: { type: 'integer', minimum: 1 } }

export const LIBRARY = api(
  {
    '/books': {
      get: {
        operationId: 'listBooks',
        tags: ['Books'],
        parameters: [{ name: 'limit', in: 'query', schema: { type: 'integer', minimum: 1, maximum: 50 } }],
        responses: {
          200: {
            ...json(object({ items: { type: 'array', items: ref('Book') } })),
            headers: { 'X-Total': { required: true, schema: { type: 'integer' } } },
          },
          400: ERROR,
        },
      },
      post: {
        operationId: 'addBook',
        tags: ['Books'],
        requestBody: { required: true, content: json(ref('Book'), { example: { title: 'Emma', pages: 474 } }).content },
        responses: { 201: json(ref('Book')), 400: ERROR },
      },
    },
    '/books/{id}': {
      parameters: [id],
      get: { operationId: 'getBook', tags: ['Books'], responses: { 200: json(ref('Book')), 400: ERROR, 404: ERROR } },
      delete: { operationId: 'removeBook', tags: ['Books'], responses: { 204: { description: 'gone' }, 404: ERROR } },
    },
    '/hours': { get: { responses: { 200: json(object({ state: { enum: ['open', 'closed'] } })) } } },
    '/about': { get: { responses: { 200: json(object({ name: { type: 'string' } })) } } },
    '/stats': { get: { responses: { 200: json(object({ loans: { type: 'integer' } })) } } },
    '/me': {
      get: {
        security: [{ token: [] }],
        responses: { 200: json(object({ joined: { type: 'string', format: 'date' } })), 401: ERROR },
      },
    },
  },
  {
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: {
        Book: object({
          id: { type: 'integer', readOnly: true },
          title: { type: 'string', minLength: 1 },
          pages: { type: 'integer', minimum: 1 },
        }),
      },
    },
  },
)

/** Each fault, with the operation, the code and the pointer that it should be reported with. */
export const FAULTS = {
  missingField: ['GET /books/{id}', 'required', '/response/body'],
  wrongType: ['GET /stats', 'type', '/response/body/loans'],
  undocumentedStatus: ['DELETE /books/{id}', 'status', '/response/status'],
  wrongMediaType: ['GET /about', 'mediaType', '/response/header/content-type'],
  missingHeader: ['GET /books', 'required', '/response/header'],
  outsideEnum: ['GET /hours', 'enum', '/response/body/state'],
  wrongFormat: ['GET /me', 'format', '/response/body/joined'],
  acceptsBadBody: ['POST /books', 'accepted-invalid', '/request/body/pages'],
  crashesOnBadQuery: ['GET /books', 'server-error', '/request/query/limit'],
  noAuthentication: ['GET /me', 'accepted-invalid', '/request'],
}

function parse(body) {
  try {
    return JSON.parse(body)
  } catch {
    return undefined
  }
}

export async function startLibrary(planted = []) {
  const has = (fault) => planted.includes(fault)
  // No generator would guess these ids.
  const books = new Map([[730_001, { id: 730_001, title: 'Persuasion', pages: 249 }]])
  let lastId = 730_001
  const received = []
  const refusal = (status, message) => [status, { message }]

  function list(query) {
    const limit = Number(query.get('limit') ?? 50)
    if (Number.isNaN(limit) && has('crashesOnBadQuery')) return refusal(500, 'limit is NaN')
    if (!Number.isInteger(limit) || limit < 1 || limit > 50) return refusal(400, 'bad limit')
    return [200, { items: [...books.values()].slice(0, limit) }, has('missingHeader') ? {} : { 'x-total': books.size }]
  }

  function add(type, book) {
    if (type !== 'application/json') return refusal(415, 'send JSON')
    if (typeof book?.title !== 'string' || book.title === '') return refusal(400, 'bad title')
    if (!Number.isInteger(book.pages) || (book.pages < 1 && !has('acceptsBadBody'))) return refusal(400, 'bad pages')
    books.set(++lastId, { id: lastId, title: book.title, pages: Math.max(1, book.pages) })
    return [201, books.get(lastId)]
  }

  function one(method, written) {
    if (!/^[1-9]\d*$/.test(written)) return refusal(400, 'bad id')
    const book = books.get(Number(written))
    if (!book) return refusal(404, 'no such book')
    if (method === 'GET') return [200, has('missingField') ? { ...book, title: undefined } : book]
    books.delete(book.id)
    return [has('undocumentedStatus') ? 202 : 204]
  }

  function answer({ method, url, headers }, body) {
    const { pathname: path, searchParams } = new URL(url, 'http://library')
    if (path === '/books') return method === 'GET' ? list(searchParams) : add(headers['content-type'], parse(body))
    if (path.startsWith('/books/')) return one(method, path.slice('/books/'.length))
    if (path === '/hours') return [200, { state: has('outsideEnum') ? 'lunch' : 'open' }]
    if (path === '/stats') return [200, { loans: has('wrongType') ? '12' : 12 }]
    if (path === '/about')
      return [200, { name: 'Mill Lane' }, has('wrongMediaType') ? { 'content-type': 'text/html' } : {}]
    if (path !== '/me') return refusal(404, 'no such page')
    if (headers.authorization !== `Bearer ${TOKEN}` && !has('noAuthentication')) return refusal(401, 'who are you?')
    return [200, { joined: has('wrongFormat') ? '3 May 2020' : '2020-05-03' }]
  }

  const server = createServer(async (request, response) => {
    const [status, value, headers] = answer(request, await text(request))
    received.push(`${request.method} ${request.url} ${status}`)
    response.writeHead(status, { ...(value && { 'content-type': 'application/json' }), ...headers })
    response.end(JSON.stringify(value))
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close())
  return { url: `http://127.0.0.1:${server.address().port}`, received, books }
}
