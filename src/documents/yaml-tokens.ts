/** Where the tokens of undecoded YAML end. Each function takes the offset at which its token starts. */
import {
  AMPERSAND,
  APOSTROPHE,
  COLON,
  DASH,
  DOT,
  endOfString,
  EXCLAMATION,
  GREATER,
  HASH,
  LESS,
  LINE_ENDS,
  LINE_FEED,
  markSet,
  nextOf,
  QUOTE,
  RETURN,
  SPACE,
  TAB,
} from './marks.js'

/** The mark past the last byte. */
export const END = 0

const ENDS_OF_NAME = markSet(' \t\r\n\0,[]{}')
const ENDS_OF_TAG = markSet(' \t\r\n>')
const STOPS_IN_PLAIN = markSet(':#\r\n')
const STOPS_IN_FLOW_PLAIN = markSet(':#\r\n,[]{}')
const APOSTROPHES = markSet("'")

export const markAt = (bytes: Buffer, at: number): number => bytes[at] ?? END

export const isSpace = (mark: number): boolean =>
  mark === SPACE || mark === LINE_FEED || mark === RETURN || mark === TAB || mark === END

export const endsName = (mark: number): boolean => ENDS_OF_NAME[mark] === 1

/** What follows on its line, if anything, is a comment. */
export const endsContent = (mark: number): boolean =>
  mark === LINE_FEED || mark === RETURN || mark === HASH || mark === END

export const isIndicator = (bytes: Buffer, at: number, mark: number): boolean =>
  bytes[at] === mark && isSpace(markAt(bytes, at + 1))

export const isMergeKey = (bytes: Buffer, at: number): boolean => bytes[at] === LESS && bytes[at + 1] === LESS

/** Three dashes or dots. */
export function isDocumentMarker(bytes: Buffer, at: number): boolean {
  const mark = bytes[at]
  return (mark === DASH || mark === DOT) && bytes[at + 1] === mark && isIndicator(bytes, at + 2, mark)
}

export function endOfBlanks(bytes: Buffer, start: number): number {
  let at = start
  for (let mark = bytes[at]; mark === SPACE || mark === TAB;) mark = bytes[++at]
  return at
}

export function startOfNextLine(bytes: Buffer, at: number): number {
  if (bytes[at] === LINE_FEED) return at + 1
  const end = nextOf(LINE_ENDS, bytes, at)
  return bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? end + 2 : end + 1
}

/** Of an anchor or an alias. */
export const endOfName = (bytes: Buffer, start: number): number => nextOf(ENDS_OF_NAME, bytes, start + 1)

function endOfTag(bytes: Buffer, start: number): number {
  const close = bytes[start + 1] === LESS ? nextOf(ENDS_OF_TAG, bytes, start) : start
  return bytes[close] === GREATER ? close + 1 : endOfName(bytes, start)
}

/** A node's tag and anchor, and the blanks after them. */
export function endOfProperties(bytes: Buffer, start: number): number {
  let at = start
  for (let mark = bytes[at]; mark === AMPERSAND || mark === EXCLAMATION; mark = bytes[at])
    at = endOfBlanks(bytes, mark === AMPERSAND ? endOfName(bytes, at) : endOfTag(bytes, at))
  return at
}

/** The offset of the anchor among a node's properties. */
export function anchorAmong(bytes: Buffer, start: number): number | undefined {
  const at = bytes[start] === EXCLAMATION ? endOfBlanks(bytes, endOfTag(bytes, start)) : start
  return bytes[at] === AMPERSAND ? at : undefined
}

export function endOfQuoted(bytes: Buffer, start: number): number {
  if (bytes[start] === QUOTE) return endOfString(bytes, start) + 1
  let at = start
  while (bytes[at] === APOSTROPHE) at = nextOf(APOSTROPHES, bytes, at + 1) + 1
  return at
}

/** It is followed only to the end of its line. */
export function endOfPlain(bytes: Buffer, start: number, isInFlow: boolean): number {
  const stops = isInFlow ? STOPS_IN_FLOW_PLAIN : STOPS_IN_PLAIN
  for (let at = start; ; at++) {
    at = nextOf(stops, bytes, at)
    const mark = bytes[at]
    if (mark === COLON) {
      const next = markAt(bytes, at + 1)
      if (isInFlow ? endsName(next) : isSpace(next)) return at
    } else if (mark !== HASH || isSpace(markAt(bytes, at - 1))) return at
  }
}
