/** Reads a request's body whatever its method or type, within the limit. */
import type { IncomingMessage } from 'node:http'
import { LimitError, type Limits } from '../core/limits.js'
import { Refusal } from '../core/reply.js'
import { decompress, UndecodableError } from '../validation/decompress.js'

export const hasBody = ({ headers }: IncomingMessage): boolean =>
  headers['transfer-encoding'] !== undefined || (headers['content-length'] ?? '0') !== '0'

function collect(message: IncomingMessage, most: number, tooLarge: () => Error): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const abandon = (): void =>
      reject(new Refusal('BAD_REQUEST', 'The connection closed before the body was complete.'))
    // The client may have left already, and then no event will come.
    if (message.destroyed) return abandon()
    let chunks: Buffer[] = []
    let size = Number(message.headers['content-length']) > most ? Infinity : 0
    if (size > most) reject(tooLarge())
    // Past the limit the rest is read and dropped, or the client would see a reset in place of the answer.
    message.on('data', (chunk: Buffer) => {
      if (size > most) return
      if ((size += chunk.length) <= most) return void chunks.push(chunk)
      chunks = []
      reject(tooLarge())
    })
    message.on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)))
    message.on('error', abandon)
  })
}

/** `wire` is what was sent, and `body` that decompressed. */
export async function readBody(
  message: IncomingMessage,
  limits: Limits,
  limit: 'bodySize' | 'documentSize',
): Promise<{ body?: Buffer; wire?: Buffer }> {
  const tooLarge = (): LimitError => new LimitError(limit, limits, 'The body')
  const wire = await collect(message, limits[limit], tooLarge)
  const encoding = message.headers['content-encoding']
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
