/** One way in which a request or a response breaks the description. */

/** Violations and findings are sent as JSON, which leaves a symbol's key out. */
export const PROPERTY = Symbol('property')
export const STATUS = Symbol('status')

export interface Violation {
  /** Such as `["body", "address", "zip"]`. */
  location: string[]
  severity: 'Error' | 'Warning'
  /** The keyword that failed, or a status. */
  code: string | number
  message: string
  /** The property that the object at `location` lacks, or must not have. */
  [PROPERTY]?: string
  /** The status that is not documented. With `--errors`, the reply has another. */
  [STATUS]?: number
}

export type Side = 'Request' | 'Response'

export const isError = ({ severity }: Violation): boolean => severity === 'Error'

/** Starts each location with its side, since `sl-violations` and the journal have one list for both. */
export function onSide(side: Side, violations: readonly Violation[]): Violation[] {
  return violations.map((violation) => ({ ...violation, location: [side.toLowerCase(), ...violation.location] }))
}

/** How a violation's message starts, such as "Request body property address.zip". */
export function subjectOf(side: Side, [part = '', ...path]: string[]): string {
  const member = path.length === 0 ? '' : ` ${part === 'body' ? 'property' : 'parameter'} ${path.join('.')}`
  return `${side} ${part}${member}`
}
