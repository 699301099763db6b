/** The HTTP server. One wildcard route hands every request to a site: a hook validates, and the handler answers. */
import { METHODS, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { pipeline } from 'node:stream'
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify'
import { addCors, isPreflight, preflightReply } from '../app/cors.js'
import type { RequestHead, Responder, FindEndpoint } from '../app/endpoint.js'
import { hasBody, readBody } from '../app/read-body.js'
import { messageOf, SpecimenError } from '../core/diagnostic.js'
import { problemReply, replyToError, type Reply } from '../core/reply.js'
import type { HttpRequest } from '../core/request.js'
import { endOfTurn } from './turn.js'

declare module 'fastify' {
  interface FastifyRequest {
    accepted: Accepted | null
  }
}

interface Accepted {
  respond: Responder
  cors: boolean
}

export interface ListenOptions {
  host: string
  port: number
  /** For a fault of Specimen's own. The client gets a 500. */
  onError: (error: unknown) => void
}

export interface Listener {
  url: string
  /** Finishes the requests that are under way, for up to ten seconds. */
  close: () => Promise<void>
}

const DRAIN_MS = 10_000
const REQUEST_TIMEOUT_MS = 120_000
/** Node's 511 resets some of a thousand connections that open at once. */
const BACKLOG = 4096
const HOST = /^([\w-]+(\.[\w-]+)*\.?|\[[\da-f:.]+\])(:\d{1,5})?$/i
const ROUTED_METHODS = METHODS.filter((method) => method !== 'CONNECT')

function headOf({ method, originalUrl, headers }: FastifyRequest, ownUrl: string): RequestHead {
  // A client that takes the mock for a proxy sends the whole URL.
  const target = originalUrl.startsWith('/') ? originalUrl : `/${originalUrl.replace(/^\w+:\/\/[^/?]*\/?/, '')}`
  const mark = target.indexOf('?')
  const { host = '' } = headers
  const origin = `${headers['x-forwarded-proto'] === 'https' ? 'https' : 'http'}://${host}`
  const base = origin === ownUrl || (HOST.test(host) && URL.canParse(origin)) ? origin : ownUrl
  return {
    method,
    base,
    path: mark === -1 ? target : target.slice(0, mark),
    query: mark === -1 ? '' : target.slice(mark + 1),
    headers,
  }
}

/** Lets go of the parsed bodies, which take many times their bytes: an answer may be held back for a minute, or for good. */
async function takeReply(incoming: FastifyRequest): Promise<Reply> {
  const { respond } = incoming.accepted as Accepted
  incoming.accepted = null
  const { status, headers, source, body, stream, delay, fault } = await respond()
  return { status, headers, source, body, stream, delay, fault }
}

function listenError(error: unknown, { host, port }: ListenOptions): SpecimenError {
  const { code } = error as NodeJS.ErrnoException
  const known: Record<string, [cause: string, remedy: string]> = {
    EADDRINUSE: [`Port ${port} on ${host} is already in use.`, 'Stop what is using it, or choose another with --port.'],
    EACCES: [`This user may not listen on port ${port}.`, 'Choose one above 1023 with --port.'],
    ERR_SOCKET_BAD_PORT: [`There is no port ${port}.`, 'Choose one from 0 to 65535.'],
  }
  const [cause, remedy] = known[code ?? ''] ?? [
    `Cannot listen on ${host}: ${messageOf(error)}.`,
    'Give --host an address of this machine, such as 127.0.0.1 or 0.0.0.0.',
  ]
  return new SpecimenError({ code: 'cannot-listen', cause, remedy })
}

export async function listen(site: FindEndpoint, options: ListenOptions): Promise<Listener> {
  let url = ''
  let isClosing = false
  let underWay = 0
  const hanging = new Set<ServerResponse>()

  function failure(error: unknown): Reply {
    try {
      return replyToError(error)
    } catch (unexpected) {
      options.onError(unexpected)
      return problemReply(
        'UNKNOWN',
        `This is a fault of Specimen's, and its log has the details: ${messageOf(unexpected)}`,
      )
    }
  }
  const settled = (reply: Reply, cors: boolean): Accepted => ({ respond: () => Promise.resolve(reply), cors })

  async function accept(incoming: FastifyRequest): Promise<Accepted> {
    await endOfTurn()
    const head = headOf(incoming, url)
    const handler = await site(head)
    const cors = handler.admits(incoming.headers.origin)
    if (cors && isPreflight(head.method, incoming.headers)) return settled(preflightReply(incoming.headers), cors)
    const { root } = handler
    const request: HttpRequest =
      root === '' ? head : { ...head, base: head.base + root, path: head.path.slice(root.length) || '/' }
    try {
      if (hasBody(incoming.raw))
        Object.assign(request, await readBody(incoming.raw, handler.limits, handler.bodyLimit ?? 'bodySize'))
      return { respond: await handler.inspect(request), cors }
    } catch (error) {
      const reply = failure(error)
      handler.onRefused?.(request, reply)
      return settled(reply, cors)
    }
  }

  function send(reply: Reply, cors: boolean, request: IncomingMessage, response: ServerResponse): void {
    const { status, body, stream, fault } = reply
    if (response.destroyed) return void stream?.destroy()
    if (fault === 'reset' || (fault && isClosing)) return void request.socket.resetAndDestroy()
    if (fault) return void hanging.add(response.once('close', () => hanging.delete(response)))
    const headers: OutgoingHttpHeaders = Object.assign({}, reply.headers)
    if (cors) addCors(headers, request.headers)
    if (!stream && status !== 204 && status !== 304) headers['content-length'] = body?.length ?? 0
    if (isClosing) headers.connection = 'close'
    response.writeHead(status, headers)
    if (!stream) return void response.end(body)
    // Sends the headers at once. flushHeaders() would re-encode their bytes above 0x7f.
    response.write(Buffer.alloc(0))
    // A stream that fails has closed the connection, which is all that can be told once the headers are out.
    pipeline(stream, response, () => undefined)
  }

  function onFinished(): void {
    if (--underWay === 0 && isClosing) app.server.closeAllConnections()
  }

  async function answer(incoming: FastifyRequest, { raw: response }: FastifyReply): Promise<void> {
    const request = incoming.raw
    const cors = incoming.accepted?.cors ?? false
    try {
      const reply = await takeReply(incoming)
      if (reply.delay && !response.destroyed) {
        await new Promise((resolve) => {
          const timer = setTimeout(resolve, reply.delay)
          response.once('close', () => resolve(clearTimeout(timer)))
        })
      }
      send(reply, cors, request, response)
    } catch (error) {
      send(failure(error), cors, request, response)
    }
  }

  const app = Fastify({
    exposeHeadRoutes: false,
    return503OnClosing: false,
    requestTimeout: REQUEST_TIMEOUT_MS,
    // Fastify's router would refuse a path with a stray "%", which is the mock's to answer.
    rewriteUrl: (request) => (request.url?.startsWith('/') && !request.url.includes('%') ? request.url : '/'),
    // No route here has a schema, and loading Fastify's compilers would slow the start.
    schemaController: {
      compilersFactory: {
        buildValidator: () => () => () => true,
        buildSerializer: () => () => JSON.stringify,
      } as object,
    },
  })
  // Bodies are read by the hook, as bytes and for every method, so Fastify is told that there are none.
  for (const method of ROUTED_METHODS) app.addHttpMethod(method, { hasBody: false, overrideExisting: true })
  app.decorateRequest('accepted', null)
  app.route({
    method: ROUTED_METHODS,
    url: '/*',
    preHandler(request, reply, done) {
      underWay++
      reply.raw.on('close', onFinished)
      const goOn = (accepted: Accepted): void => {
        request.accepted = accepted
        done()
      }
      accept(request).then(goOn, (error: unknown) => goOn(settled(failure(error), false)))
    },
    handler(request, reply) {
      reply.hijack()
      void answer(request, reply)
    },
  })

  await app
    .listen({ host: options.host, port: options.port, backlog: BACKLOG })
    .catch((error: unknown) => Promise.reject(listenError(error, options)))
  url = `http://${options.host.includes(':') ? `[${options.host}]` : options.host}:${(app.server.address() as AddressInfo).port}`
  return {
    url,
    async close() {
      isClosing = true
      for (const response of hanging) response.destroy()
      const closed = app.close()
      const deadline = setTimeout(() => app.server.closeAllConnections(), underWay === 0 ? 0 : DRAIN_MS)
      await closed
      clearTimeout(deadline)
    },
  }
}
