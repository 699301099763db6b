// A mock whose heap is capped at 512 MB, with a route for each limit.
import { join } from 'node:path'
import { expect } from 'vitest'
import { folder, serve } from './command.js'
import { api, json, NO_CONTENT, object, send } from './mock.js'

export const MB = 1024 * 1024
export const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=512' } }
export const FORM = 'application/x-www-form-urlencoded'
const NOTE = object({ id: { type: 'integer' } })
export const returning = (schema) => ({ get: { responses: { 200: json(schema) } } })
export const API = api({
  '/ok': {
    get: { responses: NO_CONTENT },
    post: {
      requestBody: {
        content: {
          ...json({ items: { type: ['string', 'array'] } }).content,
          [FORM]: {},
          'multipart/form-data': {},
          'text/event-stream': { schema: { type: 'array' } },
        },
      },
      responses: NO_CONTENT,
    },
  },
  '/list': returning({ type: 'array', items: { const: 0 } }),
  '/grid': returning({ type: 'array', minItems: 2000, items: { type: 'array', minItems: 2000, items: { const: 0 } } }),
  '/text': returning({ type: 'string', minLength: 32 * MB - 2, maxLength: 32 * MB - 2 }),
  '/longer-text': returning({ type: 'string', minLength: 32 * MB - 1, maxLength: 32 * MB - 1 }),
  '/endless': returning({ type: 'array', minItems: 1e9, items: { type: 'string', minLength: 1e9 } }),
  '/notes': {
    get: { parameters: [{ name: 'limit', in: 'query' }], responses: { 200: json({ type: 'array', items: NOTE }) } },
    post: { requestBody: json({}), responses: { 201: json(NOTE) } },
  },
})
export const valuesIn = (value) =>
  Object.values(value && typeof value === 'object' ? value : {}).reduce((sum, member) => sum + valuesIn(member), 1)

export async function capped(...args) {
  const { url } = await serve(['mock', join(folder({ 'api.json': API }), 'api.json'), '-v', 'silent', ...args], CAPPED)
  const post = (body, headers = {}) =>
    send(url, '/ok', { body, headers: { 'content-type': 'application/json', ...headers } })
  async function expectRefusal(response, status, limit) {
    expect(response).toMatchObject({ status, json: { detail: expect.stringContaining(`--limit ${limit}=`) } })
    expect((await send(url, '/ok')).status).toBe(204)
  }
  return { url, send: (path, request = {}) => send(url, path, request), post, expectRefusal }
}
