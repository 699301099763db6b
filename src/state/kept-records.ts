import type { Diagnostic } from '../core/diagnostic.js'

/** The warning that written records outlast a new document. `reset` is the request that starts them over. */
export const keptRecords = (reset: string): Diagnostic => ({
  code: 'kept-records',
  cause: 'Collections that were written to keep their records, and only the others follow the new document.',
  remedy: `To start them over, send ${reset}, in each session.`,
})
