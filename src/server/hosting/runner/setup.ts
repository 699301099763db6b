/** What the host started this runner with. */
import { runnerSetup } from '../../../hosting/sandbox/inside.js'
import { DEFAULT_MOCK_OPTIONS, type MockOptions } from '../../../mock/options.js'
import type { Setup } from './tasks.js'

export const { limits, cacheSize } = runnerSetup() as Setup
export const HOSTED_OPTIONS: MockOptions = { ...DEFAULT_MOCK_OPTIONS, limits }
