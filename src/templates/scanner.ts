/** A position in the text of an expression, for the languages' parsers. */
import type { SpecimenError } from '../core/diagnostic.js'
import { preview } from '../core/json.js'
import type { TemplateLocation } from './location.js'

export const quote = (expression: string): string => preview(expression, 200)

export class Scanner {
  position = 0

  constructor(
    readonly text: string,
    readonly location: TemplateLocation,
  ) {}

  /** Consumes what a sticky pattern matches right here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position
    const found = pattern.exec(this.text)?.[0]
    this.position += found?.length ?? 0
    return found
  }

  /** Consumes a token, given as text or as a sticky pattern, and the whitespace before it. */
  take(token: string | RegExp): string | undefined {
    this.match(/\s*/y)
    if (typeof token !== 'string') return this.match(token)
    if (!this.text.startsWith(token, this.position)) return undefined
    this.position += token.length
    return token
  }

  /** Consumes the text up to where a global pattern next matches, or all that is left. */
  takeUntil(end: RegExp): string {
    const start = this.position
    end.lastIndex = start
    this.position = end.exec(this.text)?.index ?? this.text.length
    return this.text.slice(start, this.position)
  }

  expect(token: string | RegExp, wanted = `"${String(token)}"`): string {
    const found = this.take(token)
    if (found === undefined) throw this.unexpected(wanted)
    return found
  }

  expectEnd(wanted: string): void {
    this.expect(/$/y, wanted)
  }

  unexpected(wanted: string): SpecimenError {
    const rest = this.text.slice(this.position)
    const where = rest === '' ? 'at its end' : `at character ${this.position + 1}, ${preview(rest, 20)}`
    return this.location.error(`The syntax of ${quote(this.text)} is wrong ${where}.`, `Write ${wanted} there.`)
  }
}
