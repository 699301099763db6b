/** What the JSON and YAML readers have in common. */
import { SpecimenError, type Diagnostic, type Place } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { LimitError, type Limits } from '../core/limits.js'

export interface SourceText {
  name: string
  text: string
}

export interface ParsedText {
  /** JSON, except that integers past 2^53 are bigints and aliases share their target. */
  tree: unknown
  /** True when the tree has no bigints or aliases and is within the limits, so it needs no further walk. */
  isPlain?: boolean
  heapEstimate: number
  warnings: Diagnostic[]
  /** Where in the text the value at `keys` is, or else its nearest ancestor. */
  offsetOf: (keys: string[]) => number
}

const lineStarts = new WeakMap<SourceText, Int32Array>()

function lineStartsOf(text: string): Int32Array {
  const starts = [0]
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) starts.push(end + 1)
  return Int32Array.from(starts)
}

export function placeAt(source: SourceText, offset: number): Place {
  const starts = getOrCreate(lineStarts, source, () => lineStartsOf(source.text))
  let [low, high] = [0, starts.length]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if ((starts[middle] ?? 0) <= offset) low = middle
    else high = middle
  }
  return { file: source.name, line: low + 1, column: offset - (starts[low] ?? 0) + 1 }
}

/** Mistakes of pasting and merging, which a parser reports as something else or somewhere else. */
const PASTING_MISTAKES: [RegExp, cause: string, remedy: string][] = [
  [/^<{7} /m, 'The file holds an unresolved merge conflict.', 'Keep one side and remove the markers.'],
  [/^```/m, 'The file has a Markdown code fence in it.', 'Remove the lines that start with ```.'],
  [
    /\u00a0(?<=(^ {0,80}|:)\u00a0)/m,
    'This is a no-break space, as web pages have.',
    'Replace each with a plain space.',
  ],
]

export function syntaxError(source: SourceText, offset: number, cause: string, remedy: string): SpecimenError {
  const errorAt = (at: number, cause: string, remedy: string): SpecimenError =>
    new SpecimenError({ ...placeAt(source, at), code: 'syntax-error', cause, remedy })
  for (const [pattern, ...explanation] of PASTING_MISTAKES) {
    const match = pattern.exec(source.text)
    if (match) return errorAt(match.index, ...explanation)
  }
  return errorAt(offset, cause, remedy)
}

/** The error for data that passes a limit. Only aliases can make the data larger than its file. */
export const limitError = (limit: 'nesting' | 'documentSize', limits: Limits, place: Place): LimitError =>
  new LimitError(limit, limits, limit === 'nesting' ? 'The document' : 'With its aliases expanded, the document', place)

export function exactInteger(digits: string): number | bigint {
  return /^-?\d{16,}$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits)
}
