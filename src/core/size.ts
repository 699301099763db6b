/** How large a value is, as the limits of a response count it. */
import type { Place } from './diagnostic.js'
import type { Json } from './json.js'
import { LimitError, type Limits } from './limits.js'

/** A number of JSON values, and about how many bytes they take as text. */
export interface Amount {
  values: number
  size: number
}

export const NOTHING: Amount = { values: 0, size: 0 }

export const jsonSize = (value: Json): number => Buffer.byteLength(JSON.stringify(value))

export const valuesIn = (value: Json): number =>
  typeof value === 'object' && value !== null
    ? Object.values(value).reduce<number>((sum, member) => sum + valuesIn(member), 1)
    : 1

/** Adds a value's keys and scalars to `amount`: less than its JSON, which takes several times as long to write. */
export function addRoughly(amount: Amount, value: Json, shown?: ReadonlySet<string>): Amount {
  amount.values++
  if (typeof value !== 'object' || value === null) amount.size += Buffer.byteLength(String(value))
  else if (Array.isArray(value)) for (const item of value) addRoughly(amount, item)
  else
    for (const key of Object.keys(value)) {
      if (shown && !shown.has(key)) continue
      amount.size += key.length
      addRoughly(amount, value[key] ?? null)
    }
  return amount
}

export const roughAmountOf = (value: Json): Amount => addRoughly({ ...NOTHING }, value)

export function refuseIfPast(amount: Amount, limits: Limits, subject = 'The generated body', place?: Place): void {
  if (amount.values > limits.responseValues) throw new LimitError('responseValues', limits, subject, place)
  if (amount.size > limits.responseSize) throw new LimitError('responseSize', limits, subject, place)
}
