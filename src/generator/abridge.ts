/** Shortens data that is too large to repeat, so that a request within its own limits still gets an answer. */
import { isContainer, mapValues, objectOf, type Json } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import { roughAmountOf } from '../core/size.js'

/** An object with more keys is a map, and is cut like a list. */
const MOST_MEMBERS = 200
/** How many values are kept. An object's fields share them, but each gets enough that a small one stays whole. */
const [BUDGET, LEAST_BUDGET] = [5000, 200]

/** The value with each long list and map cut to its start. Undefined if nothing was cut. */
function abridged(whole: Json): Json | undefined {
  let isCut = false

  /** The first members, up to `budget` values in all, and at least one. */
  function firstOf(length: number, memberAt: (index: number) => Json, budget: number): Json[] {
    const first: Json[] = []
    for (let values = 0; first.length < Math.min(length, MOST_MEMBERS) && values < budget;) {
      const member = startOf(memberAt(first.length), budget)
      values += roughAmountOf(member).values
      first.push(member)
    }
    isCut ||= first.length < length
    return first
  }

  function startOf(value: Json, budget: number): Json {
    if (!isContainer(value)) return value
    if (Array.isArray(value)) return firstOf(value.length, (index) => value[index] ?? null, budget)
    const keys = Object.keys(value)
    if (keys.length > MOST_MEMBERS) {
      const first = firstOf(keys.length, (index) => value[keys[index] ?? ''] ?? null, budget)
      return objectOf(first.map((member, index) => [keys[index] ?? '', member]))
    }
    const share = Math.max(LEAST_BUDGET, budget / Object.values(value).filter(isContainer).length)
    return mapValues(value, (member) => startOf(member, share))
  }

  const start = startOf(whole, BUDGET)
  return isCut ? start : undefined
}

/** Calls `make` with what was sent. If that passes a limit, calls it again with an abridged copy and the error. */
export function abridgeIfTooLarge<T extends Json, Made>(sent: T, make: (part: T, excess?: LimitError) => Made): Made {
  try {
    return make(sent)
  } catch (error) {
    if (!(error instanceof LimitError)) throw error
    const start = abridged(sent)
    if (start === undefined) throw error
    return make(start as T, error)
  }
}
