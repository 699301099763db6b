/** Reads an eval expression into a tree. */
import type { SpecimenError } from '../../core/diagnostic.js'
import type { TemplateLocation } from '../location.js'
import { Scanner } from '../scanner.js'

export interface EvalPath {
  kind: 'path'
  written: string
  /** Each step is a key, an index, or the path to one. */
  steps: (string | number | EvalPath)[]
  /** How many levels above the marker a path with `this` or `super` starts. Any other starts at the root. */
  up?: number
}

export interface EvalCall {
  name: string
  args: { name?: string; value: Expression }[]
}

export type Expression =
  | EvalPath
  | { kind: 'literal'; value: string | number | boolean }
  | ({ kind: 'call' } & EvalCall)
  | { kind: 'unary'; operator: 'not' | '-'; operand: Expression }
  // A chain of operators is a flat list, so that a long sum does not nest.
  | { kind: 'chain'; first: Expression; rest: { operator: string; operand: Expression }[] }
  | { kind: 'filtered'; input: Expression; filters: EvalCall[] }
  | { kind: 'choice'; condition: Expression; yes: Expression; no: Expression }

const NAME = /(?!(?:and|or|not|true|false)\b)[A-Za-z_]\w*/y
const NOT = /not\b/y

class Parser extends Scanner {
  private depth = 0

  override unexpected(wanted: string): SpecimenError {
    // The first bar of `||` has been taken for the start of a filter.
    const isCStyle = /^.?(&&|\|\|)/s.test(this.text.slice(Math.max(0, this.position - 1)))
    return super.unexpected(isCStyle ? '"and" or "or"' : wanted)
  }

  expression(): Expression {
    const condition = this.chain(/or\b/y, () => this.chain(/and\b/y, () => this.negation()))
    if (!this.take('?')) return condition
    const yes = this.nested(() => this.expression())
    this.expect(':')
    return { kind: 'choice', condition, yes, no: this.nested(() => this.expression()) }
  }

  private nested<T>(parse: () => T): T {
    this.location.checkNesting(++this.depth)
    const result = parse()
    this.depth--
    return result
  }

  private chain(operators: RegExp, parseFirst: () => Expression, parseNext = parseFirst): Expression {
    const first = parseFirst()
    const rest = []
    for (let operator; (operator = this.take(operators));) rest.push({ operator, operand: parseNext() })
    return rest.length === 0 ? first : { kind: 'chain', first, rest }
  }

  private negation(): Expression {
    const order = (): Expression => this.chain(/[<>]=?/y, () => this.filtered())
    return this.negated() ?? this.chain(/[=!]=/y, order, () => this.negated() ?? order())
  }

  private negated(): Expression | undefined {
    if (!this.take(NOT)) return undefined
    return { kind: 'unary', operator: 'not', operand: this.nested(() => this.negation()) }
  }

  private filtered(): Expression {
    const input = this.chain(/[+-]/y, () => this.chain(/[*/%]/y, () => this.chain(/~/y, () => this.atom())))
    const filters: EvalCall[] = []
    while (this.take('|')) {
      const name = this.expect(NAME, "a filter's name")
      filters.push({ name, args: this.take('(') ? this.arguments() : [] })
    }
    return filters.length === 0 ? input : { kind: 'filtered', input, filters }
  }

  private atom(): Expression {
    const value = this.number() ?? this.string() ?? this.boolean()
    if (value !== undefined) return { kind: 'literal', value }
    if (this.take('-')) return { kind: 'unary', operator: '-', operand: this.nested(() => this.atom()) }
    if (this.take('(')) {
      const inner = this.nested(() => this.expression())
      this.expect(')', 'an operator or ")"')
      return inner
    }
    const start = this.position
    const name = this.expect(NAME, 'a number, a string, a path or a call')
    return this.take('(') ? { kind: 'call', name, args: this.arguments() } : this.path(name, start)
  }

  private number(): number | undefined {
    const digits = this.take(/\d+(\.\d+)?/y)
    if (digits === undefined) return undefined
    if (Number.isFinite(Number(digits))) return Number(digits)
    this.position -= digits.length
    throw this.unexpected('a smaller number')
  }

  private string(): string | undefined {
    const mark = this.take(/["'`]/y)
    if (mark === undefined) return undefined
    const text = this.takeUntil(new RegExp(mark, 'g'))
    this.expect(mark, `the closing ${mark}`)
    return text
  }

  private boolean(): boolean | undefined {
    const word = this.take(/(true|false)\b/y)
    return word === undefined ? undefined : word === 'true'
  }

  private arguments(): EvalCall['args'] {
    const args: EvalCall['args'] = []
    if (this.take(')')) return args
    do {
      const name = this.take(/[A-Za-z_]\w*(?=\s*=(?!=))/y)
      if (name !== undefined) this.expect('=')
      args.push({ name, value: this.nested(() => this.expression()) })
    } while (this.take(','))
    this.expect(')', 'an operator, "," or ")"')
    return args
  }

  private path(first: string, start: number): EvalPath {
    let up = first === 'this' ? 0 : first === 'super' ? 1 : undefined
    const steps: EvalPath['steps'] = up === undefined ? [first] : []
    for (let mark; (mark = this.take(/[.[]/y));) {
      const step = mark === '.' ? this.dottedStep() : this.bracketedStep()
      if (up !== undefined && steps.length === 0 && mark === '.' && step === 'super') up++
      else steps.push(step)
    }
    return { kind: 'path', written: this.text.slice(start, this.position).trim(), steps, up }
  }

  private dottedStep(): string | number {
    const step = this.expect(/\d+|[A-Za-z_]\w*/y, 'a name or an index')
    return /^\d/.test(step) ? Number(step) : step
  }

  private bracketedStep(): string | number | EvalPath {
    const index = this.take(/-?\d+/y)
    const start = this.position
    const inner = (): EvalPath => this.path(this.expect(NAME, 'an index, a string or a path'), start)
    const step = index === undefined ? (this.string() ?? this.nested(inner)) : Number(index)
    this.expect(']')
    return step
  }
}

export function parseExpression(text: string, location: TemplateLocation): Expression {
  const parser = new Parser(text, location)
  const expression = parser.expression()
  parser.expectEnd('an operator or nothing more')
  return expression
}
