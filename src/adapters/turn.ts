/**
 * Batches the requests that arrive in one turn of the event loop: all are read, then all validated, then all answered.
 * Each step's code is then still in the processor's caches for the next request. docs/performance.md has the gain.
 */
import { scheduler } from 'node:timers/promises'

let ending: Promise<void> | undefined

/** This avoids `setImmediate`, which the fake timers of a test that holds a mock would stop. */
export const endOfTurn = (): Promise<void> => (ending ??= scheduler.yield().then(() => (ending = undefined)))
