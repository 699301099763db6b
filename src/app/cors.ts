/** Lets a page on any admitted origin use a mock, cookies and all. */
import type { Reply } from '../core/reply.js'
import { headerValue, type Headers } from '../core/request.js'
import type { RequestHead } from './endpoint.js'

export function isPreflight({ method, headers }: RequestHead): boolean {
  return method === 'OPTIONS' && headers.origin !== undefined && headers['access-control-request-method'] !== undefined
}

export function preflightReply(headers: Headers): Reply {
  const allowed = {
    'access-control-allow-methods': headers['access-control-request-method'] ?? '',
    'access-control-max-age': '600',
    'content-length': '0',
  }
  const privateNetwork = headers['access-control-request-private-network'] && {
    'access-control-allow-private-network': 'true',
  }
  return { status: 204, headers: { ...allowed, ...privateNetwork }, source: 'none' }
}

/** With credentials, browsers take `*` literally, so the origin and the headers are named. */
export function addCors(response: Reply['headers'], request: Headers): void {
  const origin = headerValue(request, 'origin')
  response['access-control-expose-headers'] = origin === undefined ? '*' : [...Object.keys(response), '*'].join(', ')
  response['access-control-allow-origin'] = origin ?? '*'
  response['access-control-allow-headers'] = request['access-control-request-headers'] ?? '*'
  response['access-control-allow-credentials'] = 'true'
  if (origin !== undefined) response.vary = response.vary === undefined ? 'origin' : `${String(response.vary)}, origin`
}
