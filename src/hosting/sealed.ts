/** Reads a stranger's document. Call this only inside a runner. */
import { SpecimenError, type Diagnostic } from '../documents/diagnostic.js'
import { loadDocument, type Document } from '../documents/document.js'
import type { Dialect } from '../documents/kind.js'
import type { Limits } from '../documents/limits.js'

export const MOST_WARNINGS = 100

const leadsOutside = ({ code, cause }: Diagnostic): boolean => code === 'unresolved-ref' && /^[^"]*"(?!#)/.test(cause)

/** A mock serves on around a dangling reference, but one to another file means that only a part was sent. */
export async function loadSealed(
  name: string,
  bytes: Buffer,
  dialect: Dialect | undefined,
  limits: Limits,
): Promise<Document> {
  const document = await loadDocument({ name, bytes }, { sealed: true, dialect, limits })
  const outside = document.warnings.find(leadsOutside)
  if (!outside) return document
  const remedy = 'No other file or address is read here. Copy the target in; "specimen push" does that for you.'
  throw new SpecimenError({ ...outside, remedy })
}
