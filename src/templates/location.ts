/** A location in a template, which errors point at, and the state that all its locations share while it compiles. */
import { didYouMean, messageOf, SpecimenError, type Place } from '../core/diagnostic.js'
import { preview, type Json, type JsonObject } from '../core/json.js'
import { DEFAULT_LIMITS, LimitError, type Limits } from '../core/limits.js'
import { childPointer } from '../core/pointer.js'
import { Fake } from '../fake/fake.js'
import { Random } from '../fake/random.js'
import type { TemplateOptions, TemplateSource } from './types.js'

/** Draws from whichever stream is current, so that one faker, which is slow to make, serves every run. */
class SwitchedRandom extends Random {
  stream = new Random(0)

  override next(): number {
    return this.stream.next()
  }
}

export class Compilation {
  readonly limits: Limits
  readonly random = new SwitchedRandom()
  /** The locale that the template asks for. It counts only when set before `fake` is first used. */
  ownLocale?: string
  finished = false
  needsRequest = false

  private createdFake?: Fake

  constructor(
    readonly source: TemplateSource,
    readonly options: TemplateOptions,
  ) {
    this.limits = options.limits ?? DEFAULT_LIMITS
  }

  get fake(): Fake {
    return (this.createdFake ??= new Fake(this.options.locale ?? this.ownLocale, this.random))
  }
}

function suggest(name: string, known: Iterable<string>): string {
  const names = [...new Set(known)]
  // `email` is many edits from `internet.emailAddress`, which should at least be listed.
  const completed = names.filter((each) => each.replace(/.*\./, '').toLowerCase().startsWith(name.toLowerCase()))
  const listed = [...new Set([...completed, ...names])].slice(0, 12).join(', ') + (names.length > 12 ? ', ...' : '.')
  return didYouMean(name.slice(0, 200), names, names.length === 0 ? 'There are none here.' : `Use one of: ${listed}`)
}

export class TemplateLocation {
  constructor(
    readonly compilation: Compilation,
    private readonly parent?: TemplateLocation,
    private readonly key: string | number = '',
  ) {}

  get options(): TemplateOptions {
    return this.compilation.options
  }

  get keys(): (string | number)[] {
    return this.parent ? [...this.parent.keys, this.key] : []
  }

  get place(): Place {
    const pointer = childPointer('', ...this.keys)
    return { pointer, ...this.compilation.source.locate(pointer) }
  }

  child(key: string | number): TemplateLocation {
    return new TemplateLocation(this.compilation, this, key)
  }

  /** The error's code says whether it arose while compiling or while generating, since one check may run at either. */
  error(cause: string, remedy: string, code?: string): SpecimenError {
    code ??= this.compilation.finished ? 'template-failed' : 'invalid-template'
    return new SpecimenError({ ...this.place, code, cause, remedy })
  }

  /** The error for a wrong value at this location's key. */
  invalid(value: Json, remedy: string): SpecimenError {
    return this.error(`"${this.key}" is ${preview(value)}.`, remedy)
  }

  unknown(cause: string, name: string, known: Iterable<string>): SpecimenError {
    return this.error(cause, suggest(name, known), this.compilation.finished ? undefined : 'unknown-name')
  }

  warn(cause: string, remedy: string, code = 'suspect-template'): void {
    this.options.onWarning?.({ ...this.place, code, cause, remedy })
  }

  warnUnknown(cause: string, name: string, known: Iterable<string>): void {
    this.warn(cause, suggest(name, known))
  }

  /** Warns of keys that the language ignores, since they are most likely misspelt. */
  warnOfOtherKeys(object: JsonObject, known: string[]): void {
    for (const key of Object.keys(object)) {
      if (known.includes(key)) continue
      // A key that starts a known one is completed first, since `int` is fewer edits from `min` than from `integer`.
      const completed = key.length > 2 ? known.find((each) => each.startsWith(key)) : undefined
      this.child(key).warnUnknown(`The key "${key}" is ignored here.`, completed ?? key, known)
    }
  }

  checkNesting(depth: number, subject = 'The expression'): void {
    const { limits } = this.compilation
    if (depth > limits.nesting) throw new LimitError('nesting', limits, subject, this.place)
  }

  /** Adds this location to errors that have none, such as a stack overflow or a string too long for V8. */
  guard<T>(work: () => T): T {
    try {
      return work()
    } catch (error) {
      if (error instanceof SpecimenError && error.diagnostic.pointer === undefined && !(error instanceof LimitError)) {
        throw this.error(error.diagnostic.cause, error.diagnostic.remedy ?? '')
      }
      if (error instanceof RangeError && /call stack|Invalid (string|array) length|maximum size/.test(error.message)) {
        throw this.error(`This is too large or too deep to generate: ${messageOf(error)}.`, 'Make it smaller.')
      }
      throw error
    }
  }
}
