/** Bytes to text, in the encodings that editors and clients really use. */
import { isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'

// Loaded on first use: nearly everything is UTF-8.
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv

/** Decodes text in a declared charset. Undefined when the charset is unknown. */
export function decodeCharset(bytes: Buffer, charset = 'utf-8'): string | undefined {
  if (/^utf-?8$/i.test(charset)) return bytes.toString('utf8').replace(/^\uFEFF/, '')
  return iconv().encodingExists(charset) ? iconv().decode(bytes, charset) : undefined
}

/** Encodes text in a declared charset, or in UTF-8 when the charset is unknown. */
export function encodeCharset(text: string, charset = 'utf-8'): Buffer {
  if (/^utf-?8$/i.test(charset) || !iconv().encodingExists(charset)) return Buffer.from(text)
  return iconv().encode(text, charset)
}

function detectCharset(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4)
  // Without a byte-order mark, the zero bytes of a leading ASCII character give the width and order away.
  if (/^(fffe0000|..000000)/.test(start)) return 'utf-32le'
  if (/^(0000feff|000000..)/.test(start)) return 'utf-32be'
  if (/^(fffe|..00)/.test(start)) return 'utf-16le'
  if (/^(feff|00..)/.test(start)) return 'utf-16be'
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252'
}

/** Decodes a file that declares no charset. `guessed` is true when it was not Unicode. */
export function decodeFile(bytes: Buffer): { text: string; guessed: boolean } {
  const charset = detectCharset(bytes)
  const text = decodeCharset(bytes, charset) ?? ''
  return { text: text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text, guessed: charset === 'windows-1252' }
}
