/** Plain JavaScript can pass anything, and a wrong option must not quietly give a different mock. */
import { didYouMean, SpecimenError, type Diagnostic } from '../core/diagnostic.js'
import { misspeltName } from '../core/misspelling.js'
import { childPointer } from '../core/pointer.js'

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

const JSON_KINDS = ['Object', 'Module', 'Array', 'String', 'Number', 'Boolean', 'Null', 'Undefined']

const writesItself = (value: unknown): value is { toJSON: () => unknown } =>
  typeof (value as { toJSON?: unknown } | undefined)?.toJSON === 'function'

/** Such as "RegExp", for a value that would be lost or garbled when written as JSON. */
export function foreignKind(value: unknown): string | undefined {
  if (Buffer.isBuffer(value)) return 'Buffer'
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1)
  return JSON_KINDS.includes(kind) || writesItself(value) ? undefined : kind
}

/** Refuses a stub or a filter that has more in it than JSON can carry. */
export function requireJson(noun: string, value: unknown, pointer = '', enclosing: unknown[] = []): void {
  const kind = enclosing.includes(value) ? 'cycle' : foreignKind(value)
  if (kind) {
    const remedy = 'Give plain data. Values are compared as they are, and a path may be a template such as /pets/{id}.'
    throw new SpecimenError({
      pointer,
      code: 'invalid-option',
      cause: `A ${noun} is JSON, so this ${kind} would be lost.`,
      remedy,
    })
  }
  if (typeof value !== 'object' || value === null || writesItself(value)) return
  for (const [key, member] of Object.entries(value))
    requireJson(noun, member, childPointer(pointer, key), [...enclosing, value])
}

/** Anything else is let through, since `map` and the hooks of test runners pass arguments of their own. */
export function requireSessionOption(options: unknown, usage: string): void {
  const isMisspelt = Object.keys(options ?? {}).some(
    (name) => name !== 'session' && (/session/i.test(name) || misspeltName(name, ['session'])),
  )
  if (typeof options === 'string' || isMisspelt)
    throw new SpecimenError({
      code: 'invalid-option',
      cause: 'This does not name a session.',
      remedy: `Write ${usage}.`,
    })
}
