/** How one mock behaves. The command, the library and hosting all end up here. */
import type { Diagnostic } from '../documents/diagnostic.js'
import { DEFAULT_LIMITS } from '../documents/limits.js'
import type { ReadingOptions } from '../generator/reading.js'
import type { GivenRecords } from '../state/snapshot.js'
import type { CallbackOutcome } from './callbacks.js'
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

export const DEFAULT_MOCK_OPTIONS: MockOptions = {
  limits: DEFAULT_LIMITS,
  settings: {},
  extensions: {},
  allowedFolders: [],
  dynamic: false,
  ignoreExamples: false,
  errors: false,
  validateRequest: true,
  security: true,
  stateful: false,
  errorRate: 0,
  callbackHosts: [],
}
