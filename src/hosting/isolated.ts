/** Data from a stranger's schema or template, made in a process that reads nothing and is killed if it overruns. */
import type { Diagnostic } from '../core/diagnostic.js'
import { packageFile } from '../core/package-file.js'
import type { Dialect, Kind } from '../documents/kind.js'
import { COSTLY_REMEDY, DEFAULT_QUOTAS, tooCostly } from './limits.js'
import { Pool, TooCostly } from './sandbox/pool.js'

export interface IsolatedOrder {
  text: string
  dialect?: Dialect
  seed?: string
  locale?: string
  /** Gives an array of this many. */
  count?: number
  /** For a description: an operationId, or a method and path. */
  operation?: string
  /** The name of a component or a definition. */
  schema?: string
}

/** `json` is the data as indented text, which keeps long integers exact. */
export type IsolatedResult = { kind: Kind; json: string; warnings: Diagnostic[] } | { diagnostic: Diagnostic }

/** Someone is typing, and would rather hear soon. */
const QUOTAS = { ...DEFAULT_QUOTAS, timeLimit: 3000 }

const pool = new Pool({
  entry: packageFile('dist/hosting/isolated-runner.js'),
  memory: QUOTAS.runnerMemory,
  deadline: QUOTAS.timeLimit,
  quick: 0,
  slow: 2,
})

/** The orders of one `tenant` are made one by one. Throws a Refusal when too many wait. */
export async function generateIsolated(order: IsolatedOrder, tenant = ''): Promise<IsolatedResult> {
  try {
    return await pool.run<IsolatedResult>({ tenant, task: order, isHeavy: true })
  } catch (error) {
    if (!(error instanceof TooCostly)) throw error
    return { diagnostic: { code: 'too-costly', cause: `Making the data ${tooCostly(QUOTAS)}.`, remedy: COSTLY_REMEDY } }
  }
}
