/**
 * Lets the requests that arrive in one turn of the event loop take each step side by side. A step's code is then still
 * in the processor's caches for the next request, which it is not with a read and a write in between.
 */
import { scheduler } from 'node:timers/promises'

let ending: Promise<void> | undefined

/** Not `setImmediate`, which the fake timers of a test that holds a mock would stop. */
export const endOfTurn = (): Promise<void> => (ending ??= scheduler.yield().then(() => (ending = undefined)))
