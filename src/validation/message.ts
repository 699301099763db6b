/** Requests and responses as plain data, and what can be wrong with them. */
import { preview, type Json } from '../documents/json.js'
import type { Problem } from '../schema/explain.js'

/** By lower-case name. */
export type Headers = Readonly<Record<string, string | string[] | undefined>>

export interface HttpRequest {
  method: string
  /** The URL that the mock is reached at, without a final slash. */
  base: string
  /** Still percent-encoded, and without the root that the mock is mounted at. */
  path: string
  /** Without the question mark. */
  query: string
  headers: Headers
  /** Decompressed. Absent when empty. */
  body?: Buffer
  /** The bytes as they were sent, where they were compressed. */
  wire?: Buffer
}

/** Violations and findings are sent as JSON, which leaves a symbol's key out. */
export const PROPERTY = Symbol('property')

export interface Violation {
  /** Such as `["body", "address", "zip"]`. */
  location: string[]
  severity: 'Error' | 'Warning'
  /** The keyword that failed, or a status. */
  code: string | number
  message: string
  /** The property that the object at `location` lacks, or must not have. */
  [PROPERTY]?: string
}

export type Side = 'Request' | 'Response'

export const isError = ({ severity }: Violation): boolean => severity === 'Error'

export function headerValue(headers: Headers, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined
  return Array.isArray(value) ? value.join(', ') : value
}

const SECRET_NAMES = [
  /authorization|cookie|passw(or)?d|passphrase|secret|credential|signature|(api|access|private)[-_]?key/i,
  /(?<!(page|next|continuation)[-_]?)token(?![-_]?type)/i,
  /^(key|sig|auth|pwd|specimen-key)$/i,
]

/** Whether a header, parameter or field of this name is likely to hold a credential. */
export const isSecretName = (name: string): boolean => SECRET_NAMES.some((pattern) => pattern.test(name))

function received(value: Json | undefined, path: string[]): string {
  if (value === undefined || path.some(isSecretName)) return ''
  if (typeof value !== 'object' || value === null) return `, but got ${preview(value)}`
  return `, but got ${Array.isArray(value) ? `an array of ${value.length}` : 'an object'}`
}

/** `place` is `["body"]`, or a parameter's part and name. */
export function toViolation(side: Side, place: string[], problem: Problem): Violation {
  const location = [...place, ...problem.path]
  const [part = '', ...path] = location
  const member = path.length === 0 ? '' : ` ${part === 'body' ? 'property' : 'parameter'} ${path.join('.')}`
  return {
    location,
    severity: 'Error',
    code: problem.keyword,
    message: `${side} ${part}${member} ${problem.message}${received(problem.received, path)}`,
    [PROPERTY]: problem.property,
  }
}

/** For `sl-violations` and the journal, where both sides share one list. */
export function onSide(side: Side, violations: readonly Violation[]): Violation[] {
  return violations.map((violation) => ({ ...violation, location: [side.toLowerCase(), ...violation.location] }))
}
