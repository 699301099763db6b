/** The one shape of everything that Specimen reports about its input: place, cause and remedy. */
import { distance } from 'fastest-levenshtein'

export interface Place {
  file?: string
  line?: number
  column?: number
  pointer?: string
}

export interface Diagnostic extends Place {
  /** Stable, and listed in docs/errors.md. */
  code: string
  cause: string
  remedy?: string
}

export function formatDiagnostic({ file, line, column, pointer, cause, remedy }: Diagnostic): string {
  const position = [file, line, column].filter((part) => part !== undefined).join(':')
  const place = [position, pointer && `at #${pointer}`].filter(Boolean).join(' ')
  return `${place && `${place}: `}${cause}${remedy ? ` ${remedy}` : ''}`
}

/** A fault in what Specimen was given, as opposed to a fault of its own. */
export class SpecimenError extends Error {
  override readonly name = 'SpecimenError'

  constructor(readonly diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic))
  }
}

/** An error in how a command or a function was called, as with flags that are each right but wrong together. */
export const usageError = (cause: string, remedy: string): SpecimenError =>
  new SpecimenError({ code: 'invalid-option', cause, remedy })

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  // fetch() says only "fetch failed", and keeps the reason in `cause`.
  return error.cause instanceof Error && error.cause.message ? error.cause.message : error.message
}

function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined
  // Any two letters are two edits from any other two.
  let least = Math.min(name.length, Math.max(2, Math.floor(name.length / 2)) + 1)
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < least) [nearest, least] = [candidate, edits]
  }
  return nearest
}

/** A remedy that names the nearest candidate, or `otherwise` when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>, otherwise: string): string {
  const nearest = nearestName(name, candidates)
  return nearest === undefined ? otherwise : `Did you mean "${nearest}"?`
}

export function unknownName(noun: string, name: string, known: string[]): Diagnostic {
  const remedy = didYouMean(name, known, `Use one of ${known.join(', ')}.`)
  return { code: 'unknown-option', cause: `There is no ${noun} "${name}".`, remedy }
}
