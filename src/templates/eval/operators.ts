/** The operators of the eval language. None converts a value to another type, except `~`. */
import { isObject, own, preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'

/** Who asks for a value, such as `"+"` or `the filter "upper"`, and where. */
export interface Asker {
  name: string
  site: TemplateLocation
}

export const wrongType = ({ name, site }: Asker, wanted: string, value: Json): Error =>
  site.error(`${name} needs ${wanted}, and was given ${preview(value)}.`, adviceFor(name, value))

function adviceFor(name: string, value: Json): string {
  return name === 'The operator "+"' && typeof value === 'string' ? 'Join text with "~".' : 'No value is converted.'
}

export function asNumber(value: Json, asker: Asker): number {
  if (typeof value !== 'number') throw wrongType(asker, 'a number', value)
  return value
}

export function asBoolean(value: Json, asker: Asker): boolean {
  if (typeof value !== 'boolean') throw wrongType(asker, 'true or false', value)
  return value
}

export function finite(result: number, { name, site }: Asker): number {
  // Adding zero turns -0, which JSON does not have, into 0.
  if (Number.isFinite(result)) return result + 0
  throw site.error(
    `${name} gives ${result}, which is not a finite number.`,
    'Check for a zero or a value out of range.',
  )
}

function areEqual(left: Json | undefined, right: Json | undefined): boolean {
  if (left === right) return true
  if (typeof left === 'number' && typeof right === 'number') {
    if (Number.isInteger(left) && Number.isInteger(right)) return false
    return Math.abs(left - right) <= Number.EPSILON * Math.max(1, Math.abs(left), Math.abs(right))
  }
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((element, index) => areEqual(element, right[index]))
  }
  if (!isObject(left) || !isObject(right)) return false
  const keys = Object.keys(left)
  return keys.length === Object.keys(right).length && keys.every((key) => areEqual(left[key], own(right, key)))
}

function asPiece(value: Json, asker: Asker): string {
  if (typeof value !== 'string' && typeof value !== 'number') throw wrongType(asker, 'a string or a number', value)
  return String(value)
}

export type Operator = (left: Json, right: Json, asker: Asker) => Json

const arithmetic =
  (apply: (left: number, right: number) => number): Operator =>
  (left, right, asker) =>
    finite(apply(asNumber(left, asker), asNumber(right, asker)), asker)

const comparison =
  (apply: (left: number, right: number) => boolean): Operator =>
  (left, right, asker) =>
    apply(asNumber(left, asker), asNumber(right, asker))

export const OPERATORS: Record<string, Operator> = {
  '+': arithmetic((left, right) => left + right),
  '-': arithmetic((left, right) => left - right),
  '*': arithmetic((left, right) => left * right),
  '/': arithmetic((left, right) => left / right),
  '%': arithmetic((left, right) => left % right),
  '<': comparison((left, right) => left < right),
  '<=': comparison((left, right) => left <= right),
  '>': comparison((left, right) => left > right),
  '>=': comparison((left, right) => left >= right),
  '==': (left, right) => areEqual(left, right),
  '!=': (left, right) => !areEqual(left, right),
  '~': (left, right, asker) => asPiece(left, asker) + asPiece(right, asker),
  and: (left, right, asker) => asBoolean(left, asker) && asBoolean(right, asker),
  // Both sides are checked, even when the left is true.
  or: (left, right, asker) => [asBoolean(left, asker), asBoolean(right, asker)].includes(true),
}
