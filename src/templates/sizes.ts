/** How many values and bytes the parts of a document come to. */
import { jsonSize, NOTHING, type Amount } from '../core/size.js'

export const sumOf = (amounts: Amount[]): Amount =>
  amounts.reduce((sum, { values, size }) => ({ values: sum.values + values, size: sum.size + size }), NOTHING)

export const leastOf = (amounts: Amount[]): Amount =>
  amounts.reduce((least, { values, size }) => ({
    values: Math.min(least.values, values),
    size: Math.min(least.size, size),
  }))

/** A control character, a quote or a backslash. As one class, it is searched for several times as fast. */
const ESCAPED = /[^ !#-[\]-\uffff]/

/** Counting the digits is about three times as quick as writing the number out. */
function digitsOf(whole: number): number {
  let digits = 1
  for (let next = 10; next <= whole; next *= 10) digits++
  return digits
}

export function scalarSize(value: string | number | boolean | null): number {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return digitsOf(Math.abs(value)) + (value < 0 ? 1 : 0)
  if (typeof value !== 'string') return String(value).length
  return ESCAPED.test(value) ? jsonSize(value) : Buffer.byteLength(value) + 2
}

/** The bytes of a key, with its quotes and its colon. */
export const keySize = (key: string): number => scalarSize(key) + 1

/** The brackets and commas of an array or an object. */
export const punctuationSize = (members: number): number => Math.max(2, members + 1)

/** The bytes of an object, apart from its values. */
export const objectSize = (keys: string[]): number =>
  keys.reduce((size, key) => size + keySize(key), punctuationSize(keys.length))
