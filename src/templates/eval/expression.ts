/** Compiles the tree of an eval expression to closures. */
import { own, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { bindFilter, bindFunction, type BoundCall } from './calls.js'
import { immediately, type Evaluate, type Evaluation, type Marker, type Node, type Work } from './evaluation.js'
import { compilePath } from './lookup.js'
import { asBoolean, asNumber, finite, OPERATORS, type Asker, type Operator } from './operators.js'
import type { Call, Expression } from './parse.js'

export interface Context {
  marker: Marker
  root: Node
  /** Collects the parts that are evaluated whatever the request is. Absent in a branch that may be skipped. */
  certain?: Evaluate[]
}

type Of<Kind> = Extract<Expression, { kind: Kind }>

const operator = (symbol: string, { marker }: Context): Asker => ({
  name: `The operator "${symbol}"`,
  site: marker.site,
})
const skippable = ({ marker, root }: Context): Context => ({ marker, root })

type Step = (evaluation: Evaluation, input: Json) => Work

interface Link {
  isAnd: boolean
  asker: Asker
  apply?: Operator
  right: Evaluate
}

function* call(args: Evaluate[], apply: BoundCall, evaluation: Evaluation, input: Json): Work {
  const values: Json[] = []
  for (const argument of args) values.push(yield* argument(evaluation))
  return apply(values, evaluation, input)
}

function compileCall(written: Call, apply: BoundCall, context: Context): Step {
  const args = written.args.map(({ value }) => compileExpression(value, context))
  return (evaluation, input) => call(args, apply, evaluation, input)
}

function* chain(start: Evaluate, links: Link[], evaluation: Evaluation): Work {
  let value = yield* start(evaluation)
  for (const { isAnd, asker, apply, right } of links) {
    if (isAnd && !asBoolean(value, asker)) return false
    value = apply?.(value, yield* right(evaluation), asker) ?? null
    if (typeof value === 'string') evaluation.run.budget.expect(0, value.length, asker.site)
  }
  return value
}

function compileChain({ first, rest }: Of<'chain'>, context: Context): Evaluate {
  const start = compileExpression(first, context)
  const links = rest.map(({ operator: symbol, operand }): Link => ({
    isAnd: symbol === 'and',
    asker: operator(symbol, context),
    apply: own(OPERATORS, symbol),
    right: compileExpression(operand, symbol === 'and' ? skippable(context) : context),
  }))
  return (evaluation) => chain(start, links, evaluation)
}

function* filtered(start: Evaluate, steps: Step[], site: TemplateLocation, evaluation: Evaluation): Work {
  const { budget } = evaluation.run
  let value = yield* start(evaluation)
  for (const step of steps) {
    value = yield* step(evaluation, value)
    // A filter makes a new text, which takes memory even if the expression only compares it.
    const size = typeof value === 'string' ? value.length : 0
    budget.discarding(site, () => budget.spend(0, size, site))
  }
  return value
}

function compileFiltered({ input, filters }: Of<'filtered'>, context: Context): Evaluate {
  const start = compileExpression(input, context)
  const steps = filters.map((filter) => compileCall(filter, bindFilter(filter, context.marker.site), context))
  return (evaluation) => filtered(start, steps, context.marker.site, evaluation)
}

function* unary(symbol: 'not' | '-', inner: Evaluate, asker: Asker, evaluation: Evaluation): Work {
  const value = yield* inner(evaluation)
  return symbol === 'not' ? !asBoolean(value, asker) : finite(-asNumber(value, asker), asker)
}

function compileUnary({ operator: symbol, operand }: Of<'unary'>, context: Context): Evaluate {
  const inner = compileExpression(operand, context)
  const asker = operator(symbol, context)
  return (evaluation) => unary(symbol, inner, asker, evaluation)
}

function* choice(condition: Evaluate, yes: Evaluate, no: Evaluate, asker: Asker, evaluation: Evaluation): Work {
  return yield* (asBoolean(yield* condition(evaluation), asker) ? yes : no)(evaluation)
}

function compileChoice(expression: Of<'choice'>, context: Context): Evaluate {
  const condition = compileExpression(expression.condition, context)
  const yes = compileExpression(expression.yes, skippable(context))
  const no = compileExpression(expression.no, skippable(context))
  const asker = operator('?', context)
  return (evaluation) => choice(condition, yes, no, asker, evaluation)
}

export function compileExpression(expression: Expression, context: Context): Evaluate {
  switch (expression.kind) {
    case 'literal':
      return immediately(() => expression.value)
    case 'path': {
      const evaluate = compilePath(expression, context.marker, context.root)
      context.certain?.push(evaluate)
      return evaluate
    }
    case 'call': {
      const step = compileCall(expression, bindFunction(expression, context.marker.site), context)
      return (evaluation) => step(evaluation, null)
    }
    case 'unary':
      return compileUnary(expression, context)
    case 'chain':
      return compileChain(expression, context)
    case 'filtered':
      return compileFiltered(expression, context)
    case 'choice':
      return compileChoice(expression, context)
  }
}
