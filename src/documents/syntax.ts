/** What the JSON and YAML readers have in common. */
import { SpecimenError, type Diagnostic, type Place } from './diagnostic.js'

export interface Text {
  name: string
  text: string
}

export interface Parsed {
  /** JSON, except that integers past 2^53 are bigints and aliases share their target. */
  tree: unknown
  warnings: Diagnostic[]
  /** Where in the text the value at `keys` is, or else its nearest ancestor. */
  offsetOf: (keys: string[]) => number
}

export function placeAt({ name, text }: Text, offset: number): Place {
  let line = 1
  let lineStart = 0
  for (let end = text.indexOf('\n'); end !== -1 && end < offset; end = text.indexOf('\n', end + 1)) {
    line++
    lineStart = end + 1
  }
  return { file: name, line, column: offset - lineStart + 1 }
}

export function syntaxError(source: Text, offset: number, cause: string, remedy: string): SpecimenError {
  const conflict = /^<{7} /m.exec(source.text)
  if (conflict) {
    return new SpecimenError({
      ...placeAt(source, conflict.index),
      code: 'syntax-error',
      cause: 'The file holds an unresolved merge conflict.',
      remedy: 'Keep one side and remove the markers.',
    })
  }
  return new SpecimenError({ ...placeAt(source, offset), code: 'syntax-error', cause, remedy })
}

export function exactInteger(digits: string): number | bigint {
  return /^-?\d{16,}$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits)
}
