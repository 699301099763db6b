/** What the HTTP server hands requests to. Nothing from here on knows Fastify. */
import type { Limits } from '../core/limits.js'
import type { Reply } from '../core/reply.js'
import type { HttpRequest } from '../core/request.js'

/** A request before its body is read. `base` is the server's origin, and `path` the whole path. */
export type RequestHead = Omit<HttpRequest, 'body'>

export type Responder = () => Promise<Reply>

export interface Endpoint {
  /** The part of the path that leads here. Requests arrive with it moved from `path` to `base`. */
  root: string
  limits: Limits
  /** The limit that bodies are held to. By default `bodySize`. */
  bodyLimit?: 'documentSize'
  /** Whether a page at this origin may read the answers. */
  admits: (origin: string | undefined) => boolean
  /** Routes and validates. */
  inspect: (request: HttpRequest) => Promise<Responder>
  /** Told of a request that was refused because of its body's size or encoding. */
  onRefused?: (request: HttpRequest, reply: Reply) => void
}

/** May throw a Refusal, which is then the answer. */
export type FindEndpoint = (head: RequestHead) => Endpoint | Promise<Endpoint>
