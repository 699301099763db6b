/** What holds for every function that a plugin supplies. */
import { SpecimenError } from '../core/diagnostic.js'

/** Typed as a method, so that a plugin may declare narrower parameters, such as `string[]` for what a document gives. */
export type Callback<Parameters extends unknown[], Result = unknown> = { call(...args: Parameters): Result }['call']

export const AT_ONCE = 'Make it return its value at once.'

export class ReturnedPromise extends SpecimenError {}

/** Passes on what `who` returned, unless it is a promise: nothing that makes data can wait. */
export function atOnce(who: string, result: unknown): unknown {
  if (!(result instanceof Promise)) return result
  // Its outcome no longer matters, and a rejection that nobody hears would end the process.
  result.catch(() => undefined)
  throw new ReturnedPromise({ code: 'plugin-failed', cause: `${who} returned a promise.`, remedy: AT_ONCE })
}
