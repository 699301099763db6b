/**
 * Keeps integers past 2^53 exact. Each travels as a nearby double, which schemas can judge,
 * and gets its own digits back when JSON is written.
 */
import type { Json } from './json.js'

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/g

export class LongIntegers {
  private readonly digits: Map<string, string>

  /** `inherited` lets a request add its own integers to those of the document. */
  constructor(inherited?: LongIntegers) {
    this.digits = new Map(inherited?.digits)
  }

  standIn(integer: bigint): number {
    let near = Number(integer)
    if (Number.isSafeInteger(near) || !Number.isFinite(near)) return near
    // Neighbouring integers round to one double, so the later one takes the next double that is free.
    while ((this.digits.get(String(near)) ?? String(integer)) !== String(integer)) near *= 1 - Number.EPSILON
    this.digits.set(String(near), String(integer))
    return near
  }

  /** A scalar as plain text. */
  text(value: string | number | boolean | null): string {
    return (typeof value === 'number' ? this.digits.get(String(value)) : undefined) ?? String(value)
  }

  stringify(value: Json, indent?: number): string {
    const text = JSON.stringify(value, undefined, indent)
    return this.digits.size === 0 ? text : text.replace(STRING_OR_NUMBER, (token) => this.digits.get(token) ?? token)
  }
}
