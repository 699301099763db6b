/** What a host allows each tenant. */
import bytes from 'bytes'
import { DEFAULT_LIMITS, type Limits } from '../core/limits.js'

const MB = 1024 * 1024

export const HOSTED_LIMITS: Limits = { ...DEFAULT_LIMITS, documentSize: 20 * MB }

export const DEFAULT_QUOTAS = {
  /** Requests a second, of one project on one replica. */
  rateLimit: 5000,
  /** Bytes of a project's documents, records and stubs. */
  storageLimit: 100 * MB,
  /** Versions of one branch. */
  keepVersions: 10,
  /** Milliseconds of processor time for one request. */
  timeLimit: 10_000,
  /** Resident bytes of one runner. */
  runnerMemory: 1024 * MB,
}

export type Quotas = typeof DEFAULT_QUOTAS

export const showSize = (size: number): string => bytes.format(size, { unitSeparator: ' ' }) ?? ''

export const tooCostly = ({ timeLimit, runnerMemory }: Pick<Quotas, 'timeLimit' | 'runnerMemory'>): string =>
  `took more than ${timeLimit / 1000} s or ${showSize(runnerMemory)} of memory`

export const COSTLY_REMEDY = 'Look for a very large count or size, or for patterns with backreferences.'
