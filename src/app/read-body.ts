/** Reads a request's body whatever its method or type, within the limit. */
import type { Readable } from 'node:stream'
import { LimitError, type Limits } from '../core/limits.js'
import { Refusal } from '../core/reply.js'
import { headerValue, type Headers } from '../core/request.js'
import { decompress, UndecodableError } from '../validation/decompress.js'

function collect(stream: Readable, declaredSize: number, most: number, tooLarge: () => Error): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const abandon = (): void =>
      reject(new Refusal('BAD_REQUEST', 'The connection closed before the body was complete.'))
    // The client may have left already, and then no event will come.
    if (stream.destroyed) return abandon()
    let chunks: Buffer[] = []
    let size = declaredSize > most ? Infinity : 0
    if (size > most) reject(tooLarge())
    // Past the limit the rest is read and dropped, or the client would see a reset in place of the answer.
    stream.on('data', (chunk: Buffer) => {
      if (size > most) return
      if ((size += chunk.length) <= most) return void chunks.push(chunk)
      chunks = []
      reject(tooLarge())
    })
    stream.on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)))
    stream.on('error', abandon).resume()
  })
}

/** `wire` is what was sent, and `body` that decompressed. */
export async function readRequestBody(
  stream: Readable,
  headers: Headers,
  limits: Limits,
  limit: 'bodySize' | 'documentSize',
): Promise<{ body?: Buffer; wire?: Buffer }> {
  const tooLarge = (): LimitError => new LimitError(limit, limits, 'The body')
  const wire = await collect(stream, Number(headers['content-length']), limits[limit], tooLarge)
  const encoding = headerValue(headers, 'content-encoding')
  if (wire.length === 0) return {}
  if (encoding === undefined) return { body: wire }
  try {
    const body = await decompress(wire, encoding, limits[limit])
    if (!body) throw tooLarge()
    return { body: body.length > 0 ? body : undefined, wire }
  } catch (error) {
    throw error instanceof UndecodableError
      ? new Refusal(error.isUnknown ? 'INVALID_CONTENT_TYPE' : 'BAD_REQUEST', error.message)
      : error
  }
}
