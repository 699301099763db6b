/** Holds a form to the form-fields limit. A body of 10 MB can have millions of fields, which would fill a small heap. */
import { LimitError, type Limits } from '../core/limits.js'

/** Counts a piece in a whole, and stops past `max`. */
function occurrences(whole: string | Buffer, piece: string, max: number): number {
  let count = 0
  for (let at = whole.indexOf(piece); at !== -1 && count <= max; at = whole.indexOf(piece, at + piece.length)) count++
  return count
}

function refuseIfMany(fields: number, limits: Limits): void {
  if (fields > limits.formFields) throw new LimitError('formFields', limits, 'The body')
}

export function refuseManyPairs(form: string, limits: Limits): void {
  refuseIfMany(occurrences(form, '&', limits.formFields) + 1, limits)
}

export function refuseManyParts(multipart: Buffer, boundary: string, limits: Limits): void {
  refuseIfMany(occurrences(multipart, `\n--${boundary}`, limits.formFields), limits)
}

/** Each bracket makes one more value, so `a[b]=1` counts as two fields. */
export function refuseManyKeys(pairs: readonly (readonly [string, string])[], limits: Limits): void {
  let fields = 0
  for (const [name] of pairs) refuseIfMany((fields += 1 + occurrences(name, '[', limits.formFields)), limits)
}
