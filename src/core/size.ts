/** How large a value is, as the limits of a response count it. */
import type { Json } from './json.js'
import { LimitError, type Limits } from './limits.js'

/** A number of JSON values, and about how many bytes they take as text. */
export interface Amount {
  values: number
  size: number
}

export const NOTHING: Amount = { values: 0, size: 0 }

export const jsonSize = (value: Json): number => Buffer.byteLength(JSON.stringify(value))

/** Counts only keys and scalars. That is less than the JSON, which takes several times as long to write. */
export function roughAmountOf(root: Json): Amount {
  const amount = { ...NOTHING }
  const add = (value: Json): void => {
    amount.values++
    if (typeof value !== 'object' || value === null) amount.size += Buffer.byteLength(String(value))
    else if (Array.isArray(value)) for (const item of value) add(item)
    else
      for (const key of Object.keys(value)) {
        amount.size += key.length
        add(value[key] ?? null)
      }
  }
  add(root)
  return amount
}

export function refuseIfPast(amount: Amount, limits: Limits): void {
  if (amount.values > limits.responseValues) throw new LimitError('responseValues', limits, 'The generated body')
  if (amount.size > limits.responseSize) throw new LimitError('responseSize', limits, 'The generated body')
}

/** Takes each piece of a body as it is written, and gives it back. */
export type Counted = <Piece extends string | Buffer>(piece: Piece) => Piece

/** Stops at `response-size`. Markup can be many times as large as its data, so the end would be too late to check. */
export function sizeCounter(limits: Limits): Counted {
  const written = { ...NOTHING }
  return (piece) => {
    written.size += piece.length
    refuseIfPast(written, limits)
    return piece
  }
}
