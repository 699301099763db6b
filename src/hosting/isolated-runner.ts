/** The process behind `generateIsolated`. */
import { SpecimenError, type Diagnostic } from '../documents/diagnostic.js'
import { LimitError } from '../documents/limits.js'
import { openDataSource } from '../generator/data-source.js'
import { readOptions } from '../generator/options.js'
import type { IsolatedOrder, IsolatedResult } from './isolated.js'
import { HOSTED_LIMITS as limits } from './limits.js'
import { performTasks } from './sandbox/inside.js'
import { loadSealed, MOST_WARNINGS } from './sealed.js'

async function generate({ text, dialect, seed, locale, count, ...target }: IsolatedOrder): Promise<IsolatedResult> {
  const warnings: Diagnostic[] = []
  const options = readOptions({ seed, locale })
  if (options.warnings[0]) throw new SpecimenError(options.warnings[0])
  const document = await loadSealed('document', Buffer.from(text), dialect, limits)
  const source = await openDataSource(document, {
    ...target,
    limits,
    bounded: true,
    settings: options.settings,
    extensions: {},
    allowedFolders: [],
    onWarning: (warning) => warnings.push(warning),
  })
  const next = source.start()
  const json = document.longIntegers.stringify(count === undefined ? next() : Array.from({ length: count }, next), 2)
  if (json.length > limits.responseSize) throw new LimitError('responseSize', limits, 'The data')
  return { kind: document.kind, json, warnings: warnings.slice(0, MOST_WARNINGS) }
}

performTasks((order: IsolatedOrder) =>
  generate(order).catch((error: unknown) => {
    if (error instanceof SpecimenError) return { diagnostic: error.diagnostic }
    throw error
  }),
)
