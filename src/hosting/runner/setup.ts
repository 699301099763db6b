/** What the host started this runner with. */
import { resolveOptions, type Options } from '../../config/resolve.js'
import { runnerSetup } from '../../sandbox/inside.js'
import type { BranchSettings } from '../branch.js'
import type { Setup } from './tasks.js'

export const { limits, cacheSize } = runnerSetup() as Setup

export const branchOptions = (settings: BranchSettings): Options => resolveOptions({ ...settings, limits })
