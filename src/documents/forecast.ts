/** The verdict on a large body that has been sketched and not yet made, whether from a schema or from a template. */
import type { Place } from './diagnostic.js'
import { isObject, type Json } from './json.js'
import { LimitError, type Limits } from './limits.js'

/** A number of JSON values, and about how many bytes they take as text. */
export interface Amount {
  values: number
  size: number
}

/** The bytes of a value in the media type that it is sent as, where that is not JSON. */
export type SentSize = (value: Json) => number

/** How far a forecast reaches above a sample's mean. Chance goes further about once in 30,000 times. */
export const STANDARD_ERRORS = 4
/** For what a sample cannot show, such as ids that gain a digit further on. */
export const UNSEEN_GROWTH = 1.02

const EXCERPT_VALUES = 2500
const EXCERPT_KEYS = 200

export const jsonSize = (value: Json): number => Buffer.byteLength(JSON.stringify(value))

/** The value with its long lists and maps cut short. */
function excerptOf(value: Json, room: number): Json {
  if (Array.isArray(value)) {
    const items = value.slice(0, Math.ceil(Math.sqrt(room)))
    return items.map((item) => excerptOf(item, room / items.length))
  }
  if (!isObject(value)) return value
  const keys = Object.keys(value).slice(0, EXCERPT_KEYS)
  return Object.fromEntries(keys.map((key) => [key, excerptOf(value[key] ?? null, room / Math.sqrt(keys.length))]))
}

/** How many times the size of its JSON a body like this sketch will have when it is sent. Never less than 1. */
export function growthWhenSent(sketch: Json, sentSize: SentSize | undefined): number {
  if (!sentSize) return 1
  const excerpt = excerptOf(sketch, EXCERPT_VALUES)
  return Math.max(1, (UNSEEN_GROWTH * sentSize(excerpt)) / jsonSize(excerpt))
}

/** To find out whether such a body does fit would take seconds, and a refusal must not. */
export function refuseIfItMayPass(most: Amount, limits: Limits, place?: Place): void {
  const subject = 'What the generated body may come to'
  if (most.values > limits.responseValues) throw new LimitError('responseValues', limits, subject, place)
  if (most.size > limits.responseSize) throw new LimitError('responseSize', limits, subject, place)
}
