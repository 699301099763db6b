/** Undoes a `Content-Encoding`. */
import { promisify } from 'node:util'
import { brotliDecompress, unzip } from 'node:zlib'
import { messageOf } from '../core/diagnostic.js'
import { own } from '../core/json.js'

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>

const DECODERS: Record<string, Decoder> = {
  gzip: promisify(unzip),
  'x-gzip': promisify(unzip),
  deflate: promisify(unzip),
  br: promisify(brotliDecompress),
  identity: (bytes) => Promise.resolve(bytes),
}

export class UndecodableError extends Error {
  constructor(
    message: string,
    readonly isUnknown: boolean,
  ) {
    super(message)
  }
}

/** Undefined when the result would be longer than `max` bytes. */
export async function decompress(bytes: Buffer, encoding: string, max: number): Promise<Buffer | undefined> {
  const names = encoding.split(',').map((name) => name.trim().toLowerCase())
  let result = bytes
  for (const name of names.filter(Boolean).reverse()) {
    const decode = own(DECODERS, name)
    if (!decode)
      throw new UndecodableError(`The Content-Encoding "${name}" is not supported. Use gzip, deflate or br.`, true)
    try {
      result = await decode(result, { maxOutputLength: max })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined
      throw new UndecodableError(`The body is not valid ${name} data: ${messageOf(error)}.`, false)
    }
  }
  return result
}
