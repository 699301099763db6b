/** Plain JavaScript can pass anything, and a wrong option must not quietly give a different mock. */
import { didYouMean, SpecimenError, type Diagnostic } from '../documents/diagnostic.js'

export function invalidOption(name: string, value: unknown, remedy: string): SpecimenError {
  const shown = typeof value === 'number' ? value : JSON.stringify(value)
  return new SpecimenError({ code: 'invalid-option', cause: `The option "${name}" cannot be ${shown}.`, remedy })
}

/** A warning for each key of `given` that is none of `known`. */
export function unknownNames(noun: string, given: object, known: string[]): Diagnostic[] {
  return Object.keys(given)
    .filter((name) => !known.includes(name))
    .map((name) => ({
      code: 'unknown-option',
      cause: `There is no ${noun} "${name}".`,
      remedy: didYouMean(name, known, `Use one of ${known.join(', ')}.`),
    }))
}
