/** Tells how deep and how heavy JSON text is without parsing it, which takes seconds for millions of values. */
import { parseJsonText, type Json } from '../core/json.js'
import { DEFAULT_LIMITS } from '../core/limits.js'
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  endOfString,
  LINE_ENDS,
  nextOf,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
  STAR,
} from './marks.js'

/** Bytes of heap for what `JSON.parse` makes. An object or a list comes with its first member. */
const WEIGHTS = { slot: 8, object: 32, list: 56, emptyObject: 56, emptyList: 32, string: 16 }
/** V8 keeps one copy of equal keys, and of equal strings up to this long. */
const LONGEST_SHARED = 10

/** Where the comment that opens at `start` has its last character. A lone slash is none. */
function endOfComment(json: Buffer, start: number): number {
  if (json[start + 1] === SLASH) return nextOf(LINE_ENDS, json, start)
  if (json[start + 1] !== STAR) return start
  let end = start + 3
  while (end < json.length && (json[end] !== SLASH || json[end - 1] !== STAR)) end++
  return end
}

/** The first bracket that opens a level too many. */
export function whereDeeperThan(json: Buffer, levels: number): number | undefined {
  let depth = 0
  for (let at = 0; at < json.length; at++) {
    const mark = json[at]
    if (mark === QUOTE) at = endOfString(json, at)
    else if (mark === SLASH) at = endOfComment(json, at)
    else if (mark === CLOSE_BRACKET || mark === CLOSE_BRACE) depth--
    else if ((mark === OPEN_BRACKET || mark === OPEN_BRACE) && ++depth > levels) return at
  }
  return undefined
}

/** Whether its data takes more than this much of the heap. */
export function isHeavierThan(json: Buffer, room: number): boolean {
  if (json.length * WEIGHTS.list <= room) return false
  let weight = 0
  for (let at = 0; at < json.length && weight <= room; at++) {
    const mark = json[at]
    if (mark === COMMA) weight += WEIGHTS.slot
    else if (mark === OPEN_BRACE) weight += json[at + 1] === CLOSE_BRACE ? WEIGHTS.emptyObject : WEIGHTS.object
    else if (mark === OPEN_BRACKET) weight += json[at + 1] === CLOSE_BRACKET ? WEIGHTS.emptyList : WEIGHTS.list
    else if (mark === SLASH) at = endOfComment(json, at)
    else if (mark === QUOTE) {
      const length = endOfString(json, at) - at - 1
      at += length + 1
      if (length > LONGEST_SHARED && json[at + 1] !== COLON) weight += WEIGHTS.string + length
    }
  }
  return weight > room
}

export const isDeeperThan = (json: string, levels: number): boolean =>
  json.length > levels && whereDeeperThan(Buffer.from(json), levels) !== undefined

/** For a client's text, which is only shown or compared. Undefined too when it is deeper than is safe to walk. */
export const parseShallowJson = (text: string): Json | undefined =>
  isDeeperThan(text, DEFAULT_LIMITS.nesting) ? undefined : parseJsonText(text)
