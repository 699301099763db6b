/** A request that keeps to its own limits gets an answer, even where all that it sent cannot be repeated in one. */
import { isContainer, mapValues, objectOf, type Json } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import { valuesIn } from '../core/size.js'

/** An object with more keys is a map, and is cut like a list. */
const MOST_MEMBERS = 200
/** The fields of an object share its room, but none gets so little that a small one is cut. */
const [ROOM, LEAST_ROOM] = [5000, 200]

/** The start of each long list and map. Undefined when there is none. */
function abridged(whole: Json): Json | undefined {
  let isCut = false

  /** As many as come to `room` values, and at least one. */
  function firstOf(length: number, memberAt: (index: number) => Json, room: number): Json[] {
    const first: Json[] = []
    for (let values = 0; first.length < Math.min(length, MOST_MEMBERS) && values < room;) {
      const member = startOf(memberAt(first.length), room)
      values += valuesIn(member)
      first.push(member)
    }
    isCut ||= first.length < length
    return first
  }

  function startOf(value: Json, room: number): Json {
    if (!isContainer(value)) return value
    if (Array.isArray(value)) return firstOf(value.length, (index) => value[index] ?? null, room)
    const keys = Object.keys(value)
    if (keys.length > MOST_MEMBERS) {
      const first = firstOf(keys.length, (index) => value[keys[index] ?? ''] ?? null, room)
      return objectOf(first.map((member, index) => [keys[index] ?? '', member]))
    }
    const share = Math.max(LEAST_ROOM, room / Object.values(value).filter(isContainer).length)
    return mapValues(value, (member) => startOf(member, share))
  }

  const start = startOf(whole, ROOM)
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
