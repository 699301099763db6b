/** The type of a plugin's functions, and the rule that they must not return promises. */
import { SpecimenError } from '../core/diagnostic.js'

/** This is typed as a method, so that a plugin may declare narrower parameters than `Json`, such as `string[]`. */
export type PluginFunction<Parameters extends unknown[], Result = unknown> = {
  call(...args: Parameters): Result
}['call']

export const AT_ONCE = 'Make it return its value at once.'

export class ReturnedPromise extends SpecimenError {}

/** Passes on what `who` returned, unless it is a promise: nothing that makes data can wait. */
export function refusePromise(who: string, result: unknown): unknown {
  if (!(result instanceof Promise)) return result
  // The promise's outcome no longer matters, and an unhandled rejection would end the process.
  result.catch(() => undefined)
  throw new ReturnedPromise({ code: 'plugin-failed', cause: `${who} returned a promise.`, remedy: AT_ONCE })
}
