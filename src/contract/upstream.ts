/** A real server that requests are sent to. Bytes and paths go as they are given, and no redirect is followed. */
import type { Readable } from 'node:stream'
import type { Dispatcher } from 'undici'
import { messageOf } from '../core/diagnostic.js'
import { percentDecode } from '../core/pointer.js'

export interface Outgoing {
  method: string
  /** The path from the server's root, with the query. */
  target: string
  headers: Record<string, string | string[]>
  body?: Buffer
}

export interface Incoming {
  status: number
  headers: Record<string, string | string[]>
  stream: Readable
}

export interface UpstreamOptions {
  /** Milliseconds to wait for an answer. */
  timeout: number
  /** A forward proxy to go through. */
  proxy?: URL
}

const REASONS = new Map([
  ['ECONNREFUSED', 'the connection was refused'],
  ['ECONNRESET', 'the connection was reset'],
  ['UND_ERR_SOCKET', 'the connection was closed'],
  ['ENOTFOUND', 'its name is unknown'],
])
const NOT_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ERR_(TLS|SSL)_.*|.*CERT.*|UNABLE_TO_.*)$/

/** The server gave no answer, or only a part of one. The message is a clause, to be shown after a colon. */
export class NoAnswer extends Error {
  constructor(
    message: string,
    readonly kind: 'unreachable' | 'timeout' | 'broken',
  ) {
    super(message)
  }

  static from(error: unknown): NoAnswer {
    const { code = '' } = error as NodeJS.ErrnoException
    const reason = REASONS.get(code) ?? messageOf(error).trim()
    return new NoAnswer(reason, NOT_CONNECTED.test(code) ? 'unreachable' : 'broken')
  }

  static after(timeout: number): NoAnswer {
    return new NoAnswer(`it took more than ${timeout} ms`, 'timeout')
  }
}

export class Upstream {
  /** The server's URL without credentials, and without a final slash. */
  readonly address: string
  /** The path that goes before every operation's. */
  readonly prefix: string
  /** The Authorization header for the URL's user and password. */
  readonly authorization?: string

  private constructor(
    readonly url: URL,
    readonly timeout: number,
    private readonly dispatcher: Dispatcher,
  ) {
    this.prefix = url.pathname.replace(/\/+$/, '')
    this.address = url.origin + this.prefix
    if (url.username || url.password)
      this.authorization = `Basic ${Buffer.from(`${percentDecode(url.username)}:${percentDecode(url.password)}`).toString('base64')}`
  }

  static async open(url: URL, { timeout, proxy }: UpstreamOptions): Promise<Upstream> {
    const { Agent, ProxyAgent } = await import('undici')
    // undici's own timers tick only twice a second, and would cut a quiet stream.
    const options = { headersTimeout: 0, bodyTimeout: 0, connectTimeout: timeout + 1000 }
    return new Upstream(
      url,
      timeout,
      proxy ? new ProxyAgent({ ...options, uri: proxy.href, proxyTunnel: false }) : new Agent(options),
    )
  }

  /** Resolves once the headers are in, and rejects with a NoAnswer. */
  send({ method, target, headers, body }: Outgoing): Promise<Incoming> {
    const { url, timeout } = this
    const giveUp = new AbortController()
    return new Promise((resolve, reject) => {
      // An abort alone is not noticed while the connection is still being made.
      const timer = setTimeout(() => {
        reject(NoAnswer.after(timeout))
        giveUp.abort()
      }, timeout)
      this.dispatcher
        .request({ origin: url.origin, path: target, method, headers, body, signal: giveUp.signal })
        .then(({ statusCode, headers: received, body: stream }) =>
          // Whoever reads the stream finds a failure in `stream.errored`.
          resolve({
            status: statusCode,
            headers: received as Incoming['headers'],
            stream: stream.on('error', () => undefined),
          }),
        )
        .catch((error: unknown) => reject(NoAnswer.from(error)))
        .finally(() => clearTimeout(timer))
    })
  }

  close(): Promise<void> {
    return this.dispatcher.destroy()
  }
}

export interface BufferedBody {
  bytes: Buffer
  stoppedBy: 'end' | 'size' | 'time'
}

/** Reads until the end, a size or a time, and leaves any rest in the stream. Rejects with a NoAnswer. */
export function readUpTo(stream: Readable, maxBytes: number, milliseconds: number): Promise<BufferedBody> {
  if (stream.errored) return Promise.reject(NoAnswer.from(stream.errored))
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const stop = (stoppedBy: BufferedBody['stoppedBy']): void => {
      clearTimeout(timer)
      stream.pause().off('data', onData).off('end', onEnd)
      resolve({ bytes: Buffer.concat(chunks.splice(0)), stoppedBy })
    }
    const onEnd = (): void => stop('end')
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk)
      if ((size += chunk.length) > maxBytes) stop('size')
    }
    const timer = setTimeout(stop, milliseconds, 'time')
    stream.on('data', onData).on('end', onEnd)
    stream.on('error', (error) => {
      clearTimeout(timer)
      reject(NoAnswer.from(error))
    })
  })
}
