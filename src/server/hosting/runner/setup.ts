/** What the host started this runner with. */
import type { Limits } from '../../../documents/limits.js'
import { runnerSetup } from '../../../hosting/sandbox/inside.js'
import { DEFAULT_MOCK_OPTIONS, type MockOptions } from '../../../mock/options.js'

export const limits = runnerSetup() as Limits
export const HOSTED_OPTIONS: MockOptions = { ...DEFAULT_MOCK_OPTIONS, limits }
