/** Bytes to text, in the encodings that editors and clients really use. */
import { isUtf8 } from 'node:buffer'
import type Iconv from 'iconv-lite'
import { onDemand } from '../core/on-demand.js'

const iconv = onDemand<typeof Iconv>('iconv-lite')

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

/** A UTF-8 file with a stray byte has more sound sequences than broken ones; a code page has almost none. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString()
  const broken = text.split('\uFFFD').length - 1
  return text.replace(/\p{ASCII}+/gu, '').length - broken >= broken
}

function wideCharset(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4)
  // Without a byte-order mark, the zero bytes of a leading ASCII character give the width and order away.
  if (/^(fffe0000|..000000)/.test(start)) return 'utf-32le'
  if (/^(0000feff|000000..)/.test(start)) return 'utf-32be'
  if (/^(fffe|..00)/.test(start)) return 'utf-16le'
  if (/^(feff|00..)/.test(start)) return 'utf-16be'
  return undefined
}

/** Drops a byte-order mark and turns UTF-16 or UTF-32 into UTF-8, so that each ASCII character is one byte. */
export function toAsciiCompatible(bytes: Buffer): Buffer {
  const wide = wideCharset(bytes)
  if (wide) return Buffer.from(iconv().decode(bytes, wide))
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes
}

/** A huge text would crowd its own data out of a small heap. Node keeps a large copy from a Buffer outside it. */
function offHeapIfHuge(text: string): string {
  if (text.length < 20_000_000) return text
  const encoding = /[\u0100-\uffff]/.test(text) ? 'utf16le' : 'latin1'
  return Buffer.from(text, encoding).toString(encoding)
}

const withLineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text)

/** Decodes what `toAsciiCompatible` gives, as UTF-8 or else Windows-1252. Every line then ends in a line feed. */
export function decodeText(bytes: Buffer): { text: string; encodingGuess?: { offset: number; cause: string } } {
  const text = offHeapIfHuge(withLineFeeds(bytes.toString()))
  const offset = text.indexOf('\uFFFD')
  if (offset === -1 || isUtf8(bytes)) return { text }
  if (isMostlyUtf8(bytes))
    return { text, encodingGuess: { offset, cause: 'A byte here is not UTF-8, as the rest is, and was replaced.' } }
  const western = offHeapIfHuge(withLineFeeds(iconv().decode(bytes, 'windows-1252')))
  const cause = 'The file is not UTF-8, and was read as Windows-1252.'
  return { text: western, encodingGuess: { offset: western.search(/\P{ASCII}/u), cause } }
}
