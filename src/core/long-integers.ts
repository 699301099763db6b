/**
 * Keeps integers past 2^53 exact. Each travels as a nearby double, which schemas can judge,
 * and gets its own digits back when JSON is written.
 */
import { jsonBytes } from './json-bytes.js'
import type { Json } from './json.js'

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/g
const LEVELS_TO_A_COMPONENT = 3

/** Whether an integer has so many digits that a double may round it. */
export const isLongInteger = (text: string): boolean => text.length > 15 && /^-?[1-9]\d{15,30}$/.test(text)

export const longIntegersIn = (json: string): string[] =>
  /\d{16}/.test(json) ? Array.from(json.matchAll(STRING_OR_NUMBER), ([token]) => token).filter(isLongInteger) : []

export class LongIntegers {
  private readonly digits = new Map<string, string>()

  /** A copy that also knows integers parsed elsewhere. Where two round to one double, the later one wins. */
  with(written: readonly string[]): LongIntegers {
    const joined = new LongIntegers()
    for (const [near, digits] of this.digits) joined.digits.set(near, digits)
    for (const digits of written) joined.digits.set(String(Number(digits)), digits)
    return joined
  }

  standIn(integer: bigint): number {
    let near = Number(integer)
    if (Number.isSafeInteger(near) || !Number.isFinite(near)) return near
    // Neighbouring integers round to one double, so the later one takes the next double that is free.
    while ((this.digits.get(String(near)) ?? String(integer)) !== String(integer)) near *= 1 - Number.EPSILON
    this.digits.set(String(near), String(integer))
    return near
  }

  get first(): string | undefined {
    return this.digits.values().next().value
  }

  /** A scalar as plain text. */
  text(value: string | number | boolean | null): string {
    return (typeof value === 'number' ? this.digits.get(String(value)) : undefined) ?? String(value)
  }

  bytesOf(document: Json): Buffer {
    return jsonBytes(document, LEVELS_TO_A_COMPONENT, (value) => this.stringify(value as Json))
  }

  stringify(value: Json, indent?: number): string {
    const text = JSON.stringify(value, undefined, indent)
    return this.digits.size === 0 ? text : text.replace(STRING_OR_NUMBER, (token) => this.digits.get(token) ?? token)
  }
}
