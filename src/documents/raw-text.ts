/** A file before it is decoded. It is held to the limits in this form, so that a huge one is refused without that wait. */
import { isAscii, isUtf8 } from 'node:buffer'
import type { Place } from '../core/diagnostic.js'
import { decodeNarrow, offHeapIfHuge } from './encoding.js'
import { LINE_FEED, RETURN } from './marks.js'
import type { Text } from './syntax.js'

export interface RawText {
  name: string
  /** From `narrowed`. */
  bytes: Buffer
}

export function decoded({ name, bytes }: RawText): Text {
  const { text, doubt } = decodeNarrow(bytes)
  return { name, text: offHeapIfHuge(text), doubt }
}

export function lineEndsWithin(bytes: Buffer, start: number, end: number): number {
  let count = 0
  for (let at = start; at < end; at++) {
    const mark = bytes[at] as number
    if (mark <= RETURN && (mark === LINE_FEED || (mark === RETURN && bytes[at + 1] !== LINE_FEED))) count++
  }
  return count
}

/** The length that it has once decoded. */
function lengthOf(bytes: Buffer): number {
  if (isAscii(bytes) || !isUtf8(bytes)) return bytes.length
  let length = bytes.length
  for (let at = 0; at < bytes.length; at++) {
    const mark = bytes[at] as number
    // A further byte of a character adds nothing, and a character of four bytes counts as two.
    if (mark >= 0x80) length += mark < 0xc0 ? -1 : mark >= 0xf0 ? 1 : 0
  }
  return length
}

/** `line` saves counting, where it is known. */
export function placeInBytes({ name, bytes }: RawText, offset: number, line?: number): Place {
  const before = bytes.subarray(0, offset)
  const lastFeed = before.lastIndexOf(LINE_FEED) + 1
  const lineStart = lastFeed + before.subarray(lastFeed).lastIndexOf(RETURN) + 1
  line ??= lineEndsWithin(bytes, 0, lineStart) + 1
  return { file: name, line, column: lengthOf(before.subarray(lineStart)) + 1 }
}
