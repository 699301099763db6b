/** The operators of the eval language. None converts a value to another type, except `~`. */
import { isObject, own, preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'

/** The operator, function or filter that an error names, such as `The filter "upper"`, and its location. */
export interface Caller {
  name: string
  location: TemplateLocation
}

export const wrongType = ({ name, location }: Caller, wanted: string, value: Json): Error =>
  location.error(`${name} needs ${wanted}, and was given ${preview(value)}.`, adviceFor(name, value))

function adviceFor(name: string, value: Json): string {
  return name === 'The operator "+"' && typeof value === 'string' ? 'Join text with "~".' : 'No value is converted.'
}

export function asNumber(value: Json, caller: Caller): number {
  if (typeof value !== 'number') throw wrongType(caller, 'a number', value)
  return value
}

export function asBoolean(value: Json, caller: Caller): boolean {
  if (typeof value !== 'boolean') throw wrongType(caller, 'true or false', value)
  return value
}

export function finite(result: number, { name, location }: Caller): number {
  // Adding zero turns -0, which JSON does not have, into 0.
  if (Number.isFinite(result)) return result + 0
  throw location.error(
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

function asPiece(value: Json, caller: Caller): string {
  if (typeof value !== 'string' && typeof value !== 'number') throw wrongType(caller, 'a string or a number', value)
  return String(value)
}

export type BinaryOperator = (left: Json, right: Json, caller: Caller) => Json

const arithmetic =
  (apply: (left: number, right: number) => number): BinaryOperator =>
  (left, right, caller) =>
    finite(apply(asNumber(left, caller), asNumber(right, caller)), caller)

const comparison =
  (apply: (left: number, right: number) => boolean): BinaryOperator =>
  (left, right, caller) =>
    apply(asNumber(left, caller), asNumber(right, caller))

export const OPERATORS: Record<string, BinaryOperator> = {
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
  '~': (left, right, caller) => asPiece(left, caller) + asPiece(right, caller),
  and: (left, right, caller) => asBoolean(left, caller) && asBoolean(right, caller),
  // Both sides are checked, even when the left is true.
  or: (left, right, caller) => [asBoolean(left, caller), asBoolean(right, caller)].includes(true),
}
