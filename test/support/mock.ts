// Small descriptions, and mocks of them that close with the test.
import { createServer, request as httpRequest } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'
import { createMock } from '../../src/index.js'

export const api = (paths, more = {}) => ({ openapi: '3.1.0', info: { title: 'Test', version: '1' }, paths, ...more })
export const api30 = (paths, more = {}) => api(paths, { openapi: '3.0.3', ...more })
export const json = (schema, more = {}) => ({ description: 'ok', content: { 'application/json': { schema, ...more } } })
export const object = (properties, more = {}) => ({
  type: 'object',
  required: Object.keys(properties),
  properties,
  ...more,
})
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
export const NO_CONTENT = { 204: { description: 'ok' } }

/** Sends the path and the headers exactly as given, which fetch() would not. `json` is a body to send as JSON. */
export function send(url, path, { method = undefined, headers = {}, body = undefined, json = undefined } = {}) {
  const payload = json === undefined ? body : JSON.stringify(json)
  const { hostname, port, pathname } = new URL(url)
  const options = {
    hostname,
    port,
    path: pathname.replace(/\/$/, '') + path,
    method: method ?? (payload === undefined ? 'GET' : 'POST'),
    headers: {
      ...(json !== undefined && { 'content-type': 'application/json' }),
      ...(payload !== undefined && { 'content-length': Buffer.byteLength(payload) }),
      ...headers,
    },
  }
  return new Promise((resolve, reject) => {
    const onResponse = async (response) => {
      const bytes = await buffer(response)
      const text = bytes.toString()
      const isJson = /[/+]json(;|$)/.test(response.headers['content-type'] ?? '') && text !== ''
      return {
        status: response.statusCode,
        headers: response.headers,
        bytes,
        text,
        get json() {
          return isJson ? JSON.parse(text) : undefined
        },
      }
    }
    httpRequest(options, (response) => resolve(onResponse(response)))
      .on('error', reject)
      .end(payload)
  })
}

export async function start(document, options = {}) {
  const warnings = []
  const mock = await createMock(document, { onWarning: (warning) => warnings.push(warning), ...options })
  onTestFinished(() => mock.close())
  return { ...mock, warnings, send: (path, request = {}) => send(mock.url, path, request) }
}

/** A loopback server that notes what it receives. By default it answers 200 with no body. */
export async function listener(respond = (_request, response) => response.end()) {
  const received = []
  const server = createServer(async (request, response) => {
    received.push({
      method: request.method,
      url: request.url,
      headers: request.headers,
      body: String(await buffer(request)),
    })
    respond(request, response)
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return { url: `http://127.0.0.1:${server.address().port}`, received }
}
