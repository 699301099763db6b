/** The verdict on a large body that has been sketched and not yet made, whether from a schema or from a template. */
import type { Place } from '../core/diagnostic.js'
import { isObject, type Json } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import { jsonSize, refuseIfPast, valuesIn, type Amount } from '../core/size.js'

/** What a value comes to in the media type that it is sent as, where that is not JSON. */
export type SentSize = (value: Json) => Amount

/** How far a forecast reaches above a sample's mean. Chance goes further about once in 30,000 times. */
export const STANDARD_ERRORS = 4
/** For what a sample cannot show, such as ids that gain a digit further on. */
export const UNSEEN_GROWTH = 1.02

const EXCERPT_VALUES = 2000
const LARGEST_EXCERPT_SHARE = 1 / 4
const LONGEST_SHORT_LIST = 100
/** An object with more keys is a map, and is cut short like a list. */
const MOST_FIELDS = 200

export const amountAsJson: SentSize = (value) => ({ values: valuesIn(value), size: jsonSize(value) })

/** About `times` a share of each long list. The rest is the same whatever `times` is. */
function excerptOf(value: Json, share: number, times: number): Json {
  if (typeof value !== 'object' || value === null || share >= 1) return value
  const members = Array.isArray(value) ? value : Object.values(value)
  const cut = (): Json[] => {
    if (isObject(value) && members.length <= MOST_FIELDS) return members.map((one) => excerptOf(one, share, times))
    const isLong = members.length > LONGEST_SHORT_LIST && members.length * share >= 2
    if (isLong) {
      const count = Math.ceil(members.length * share)
      // The first items of a sketch may hold most of it.
      const within = EXCERPT_VALUES / valuesIn(members.slice(0, 2 * count))
      return members
        .slice(0, times * count)
        .map((one) => excerptOf(one, within > LARGEST_EXCERPT_SHARE ? 1 : within, 1))
    }
    const some = members.slice(0, Math.ceil(members.length * LARGEST_EXCERPT_SHARE))
    return some.map((one) => excerptOf(one, (share * members.length) / some.length, times))
  }
  if (Array.isArray(value)) return cut()
  const keys = Object.keys(value)
  return Object.fromEntries(cut().map((member, index) => [keys[index] ?? '', member]))
}

/** What a body like this sketch, of `amount` as JSON, comes to when it is sent. Never less than that. */
export function amountWhenSent(amount: Amount, sketch: Json, sentSize: SentSize): Amount {
  const share = Math.min(LARGEST_EXCERPT_SHARE, EXCERPT_VALUES / valuesIn(sketch))
  const measured = (excerpt: Json): { json: Amount; sent: Amount } => ({
    json: amountAsJson(excerpt),
    sent: sentSize(excerpt),
  })
  // The difference between two excerpts is what the long lists add, without all that stands around them.
  const [one, two] = [measured(excerptOf(sketch, share, 1)), measured(excerptOf(sketch, share, 2))]
  const scaled = (kind: keyof Amount, margin: number): number => {
    const [json, sent] = [two.json[kind], two.sent[kind]]
    const growth = json > one.json[kind] ? (sent - one.sent[kind]) / (json - one.json[kind]) : sent / json
    return Math.max(amount[kind], sent + (amount[kind] - json) * growth * margin)
  }
  return { values: scaled('values', 1), size: scaled('size', UNSEEN_GROWTH) }
}

/** To find out whether such a body does fit would take seconds, and a refusal must not. */
export const refuseIfItMayPass = (most: Amount, limits: Limits, place?: Place): void =>
  refuseIfPast(most, limits, 'What the generated body may come to', place)
