/** A request that keeps to its own limits gets an answer, even where all that it sent cannot be repeated in one. */
import { objectOf, type Json } from '../documents/json.js'
import { LimitError } from '../documents/limits.js'

const MOST_MEMBERS = 200
const MOST_VALUES = 5000

/** The start of each list and map. Undefined when that is all of them. */
function abridged(whole: Json): Json | undefined {
  let [room, isCut] = [MOST_VALUES, false]
  const firstOf = <T>(members: readonly T[]): T[] => {
    const first = members.slice(0, Math.min(MOST_MEMBERS, room))
    room -= first.length
    isCut ||= first.length < members.length
    return first
  }
  const startOf = (value: Json): Json => {
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return firstOf(value).map(startOf)
    return objectOf(firstOf(Object.keys(value)).map((key) => [key, startOf(value[key] ?? null)]))
  }
  const start = startOf(whole)
  return isCut ? start : undefined
}

/** Makes something of what was sent, or else of its start. `excess` is then why the whole would not do. */
export function fromWholeOrStart<T extends Json, Made>(sent: T, make: (part: T, excess?: LimitError) => Made): Made {
  try {
    return make(sent)
  } catch (error) {
    if (!(error instanceof LimitError)) throw error
    const start = abridged(sent)
    if (start === undefined) throw error
    return make(start as T, error)
  }
}
