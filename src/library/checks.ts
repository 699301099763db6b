/** Plain JavaScript can pass anything, and a wrong argument to a mock's method must not quietly do something else. */
import { hasToJson, nonJsonKind } from '../config/source.js'
import { SpecimenError, usageError } from '../core/diagnostic.js'
import { misspeltName } from '../core/misspelling.js'
import { childPointer } from '../core/pointer.js'

/** Refuses a stub or a filter that has more in it than JSON can carry. */
export function requireJson(noun: string, value: unknown, pointer = '', enclosing: unknown[] = []): void {
  const kind = enclosing.includes(value) ? 'cycle' : nonJsonKind(value)
  if (kind) {
    const remedy = 'Give plain data. Values are compared as they are, and a path may be a template such as /pets/{id}.'
    throw new SpecimenError({
      pointer,
      code: 'invalid-option',
      cause: `A ${noun} is JSON, so this ${kind} would be lost.`,
      remedy,
    })
  }
  if (typeof value !== 'object' || value === null || hasToJson(value)) return
  for (const [key, member] of Object.entries(value))
    requireJson(noun, member, childPointer(pointer, key), [...enclosing, value])
}

/** Anything else is let through, since `map` and the hooks of test runners pass arguments of their own. */
export function requireSessionOption(options: unknown, usage: string): void {
  const isMisspelt = Object.keys(options ?? {}).some(
    (name) => name !== 'session' && (/session/i.test(name) || misspeltName(name, ['session'])),
  )
  if (typeof options === 'string' || isMisspelt) throw usageError('This does not name a session.', `Write ${usage}.`)
}
