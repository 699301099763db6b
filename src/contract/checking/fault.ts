/** A fault of a document, before its line is looked up. */
import type { Diagnostic } from '../../core/diagnostic.js'
import type { Severity } from '../report/report.js'

export interface Fault extends Diagnostic {
  severity: Severity
}

/** With these, the document may still say all that its author meant. */
const MERE_WARNINGS = ['guessed-encoding', 'limit-exceeded', 'suspect-key', 'suspect-path', 'empty-ref']

export const faultOf = (diagnostic: Diagnostic): Fault => ({
  ...diagnostic,
  severity: MERE_WARNINGS.includes(diagnostic.code) ? 'warning' : 'error',
})
