/** Holds a request to the nesting and form-fields limits, before it is decoded. */
import { LimitError, type Limits } from '../core/limits.js'
import { isDeeperThan } from '../documents/json-depth.js'

export function refuseDeepJson(text: string, limits: Limits, subject: string): void {
  if (isDeeperThan(text, limits.nesting)) throw new LimitError('nesting', limits, subject)
}

/** `a[b]` has two levels, as `{"a": {"b": 1}}` has. */
export function refuseDeepKeys(keys: Iterable<string>, limits: Limits, subject: string): void {
  const { nesting } = limits
  for (const key of keys)
    if (key.length > 2 * nesting && key.endsWith(']') && key.split('][', nesting).length === nesting)
      throw new LimitError('nesting', limits, subject)
}

/** Counts a piece in a whole, and stops past `max`. */
function occurrences(whole: string | Buffer, piece: string, max: number): number {
  let count = 0
  for (let at = whole.indexOf(piece); at !== -1 && count <= max; at = whole.indexOf(piece, at + piece.length)) count++
  return count
}

/** A body of 10 MB can have millions of fields, which would fill a small heap. */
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
export function refuseManyKeys(pairs: readonly [string, string][], limits: Limits): void {
  let fields = 0
  for (const [name] of pairs) refuseIfMany((fields += 1 + occurrences(name, '[', limits.formFields)), limits)
}
