/** What a host allows each tenant. */
import { RUNNER_LIMITS } from '../sandbox/limits.js'

export const DEFAULT_QUOTAS = {
  /** Requests a second, of one project on one replica. */
  rateLimit: 5000,
  /** Bytes of a project's documents, records and stubs. */
  storageLimit: 100 * 1024 * 1024,
  /** Versions of one branch. */
  keepVersions: 10,
  ...RUNNER_LIMITS,
}

export type Quotas = typeof DEFAULT_QUOTAS
