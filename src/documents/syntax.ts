/** What the JSON and YAML readers have in common. */
import { SpecimenError, type Diagnostic, type Place } from './diagnostic.js'

export interface Text {
  name: string
  text: string
}

export interface Parsed {
  /** JSON, except that integers past 2^53 are bigints and aliases share their target. */
  tree: unknown
  /** Set when the tree has neither, and is known to be within the limits. */
  isPlain?: boolean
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

/** Slips of copying and merging, which a parser reports as something else or somewhere else. */
const SLIPS: [RegExp, cause: string, remedy: string][] = [
  [/^<{7} /m, 'The file holds an unresolved merge conflict.', 'Keep one side and remove the markers.'],
  [/^```/m, 'The file has a Markdown code fence in it.', 'Remove the lines that start with ```.'],
  [
    /\u00a0(?<=(^ {0,80}|:)\u00a0)/m,
    'This is a no-break space, as web pages have.',
    'Replace each with a plain space.',
  ],
]

export function syntaxError(source: Text, offset: number, cause: string, remedy: string): SpecimenError {
  for (const [pattern, ...told] of SLIPS) {
    const slip = pattern.exec(source.text)
    if (slip)
      return new SpecimenError({
        ...placeAt(source, slip.index),
        code: 'syntax-error',
        cause: told[0],
        remedy: told[1],
      })
  }
  return new SpecimenError({ ...placeAt(source, offset), code: 'syntax-error', cause, remedy })
}

const FAR_INDEX = 2 ** 30

/** V8 takes a key such as `404` for an index, and makes room for all below it, unless the object has had a far one. */
export function keepSparse(object: Record<string, unknown>, key: unknown): void {
  const isIndex = typeof key === 'number' || (typeof key === 'string' && key < ':' && /^\d+$/.test(key))
  if (!isIndex || FAR_INDEX in object) return
  object[FAR_INDEX] = null
  delete object[FAR_INDEX]
}

export function exactInteger(digits: string): number | bigint {
  return /^-?\d{16,}$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits)
}
