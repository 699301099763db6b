/** What the host started this runner with. */
import { DEFAULT_MOCK_OPTIONS, type MockOptions } from '../../mock/options.js'
import { runnerSetup } from '../../sandbox/inside.js'
import type { Setup } from './tasks.js'

export const { limits, cacheSize } = runnerSetup() as Setup
export const HOSTED_OPTIONS: MockOptions = { ...DEFAULT_MOCK_OPTIONS, limits }
