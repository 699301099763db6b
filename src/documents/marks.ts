/** The punctuation of JSON and YAML as bytes. A text is skimmed undecoded, since decoding takes longer than skimming. */

export const TAB = 0x09
export const LINE_FEED = 0x0a
export const RETURN = 0x0d
export const SPACE = 0x20
export const EXCLAMATION = 0x21
export const QUOTE = 0x22
export const HASH = 0x23
export const PERCENT = 0x25
export const AMPERSAND = 0x26
export const APOSTROPHE = 0x27
export const STAR = 0x2a
export const COMMA = 0x2c
export const DASH = 0x2d
export const DOT = 0x2e
export const SLASH = 0x2f
export const COLON = 0x3a
export const LESS = 0x3c
export const GREATER = 0x3e
export const QUESTION = 0x3f
export const OPEN_BRACKET = 0x5b
export const BACKSLASH = 0x5c
export const CLOSE_BRACKET = 0x5d
export const OPEN_BRACE = 0x7b
export const CLOSE_BRACE = 0x7d

/** For each byte, 1 if it is in the set. */
export type MarkSet = Uint8Array

export function markSet(marks: string): MarkSet {
  const set = new Uint8Array(256)
  for (const mark of Buffer.from(marks)) set[mark] = 1
  return set
}

export const LINE_ENDS = markSet('\r\n')

/** The first of these marks from `start` on, or else the end. */
export function nextOf(set: MarkSet, bytes: Buffer, start: number): number {
  let at = start
  while (at < bytes.length && set[bytes[at] as number] === 0) at++
  return at
}

/** Where the string that opens at `start` with a double quote closes, or else the end. */
export function endOfString(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) return at
    if (bytes[at] === BACKSLASH) at++
  }
  return bytes.length
}
