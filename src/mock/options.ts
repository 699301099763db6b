/** How one mock behaves. The command, the library and hosting all end up here. */
import type { Diagnostic } from '../core/diagnostic.js'
import { DEFAULT_LIMITS, LimitError } from '../core/limits.js'
import type { ReadingOptions } from '../generator/reading.js'
import type { GivenRecords } from '../state/snapshot.js'
import type { CallbackOutcome } from './callbacks/send.js'
import type { Exchange } from './sessions/journal.js'

export interface MockOptions extends ReadingOptions {
  dynamic: boolean
  ignoreExamples: boolean
  /** A response that breaks the description becomes a 500. */
  errors: boolean
  validateRequest: boolean
  security: boolean
  stateful: boolean
  data?: GivenRecords
  /** The least and the most milliseconds to hold each answer back. */
  delay?: readonly [number, number]
  /** The share of requests that get one of their documented errors. */
  errorRate: number
  /** Hosts that callbacks may go to, besides loopback. */
  callbackHosts: string[]
  /** Called once for each fault of the document that shows only while serving. */
  onWarning?: (warning: Diagnostic) => void
  onExchange?: (exchange: Exchange) => void
  onCallback?: (outcome: CallbackOutcome) => void
}

/** How a mock behaves, as flags and the library's options give it. */
export type Behaviour = Partial<
  Pick<
    MockOptions,
    | 'dynamic'
    | 'ignoreExamples'
    | 'errors'
    | 'validateRequest'
    | 'security'
    | 'stateful'
    | 'delay'
    | 'errorRate'
    | 'callbackHosts'
  >
>

export function mockOptions(reading: ReadingOptions, behaviour: Behaviour = {}): MockOptions {
  const { dynamic = false, ignoreExamples = false, errors = false, stateful = false } = behaviour
  const { validateRequest = true, security = true, delay, errorRate = 0, callbackHosts = [] } = behaviour
  if (delay && delay[1] > reading.limits.delay)
    throw new LimitError('delay', reading.limits, `A delay of ${delay[1]} ms`)
  return {
    ...reading,
    dynamic,
    ignoreExamples,
    errors,
    stateful,
    validateRequest,
    security,
    delay,
    errorRate,
    callbackHosts,
  }
}

export const DEFAULT_MOCK_OPTIONS = mockOptions({
  limits: DEFAULT_LIMITS,
  settings: {},
  extensions: {},
  allowedFolders: [],
})
