/** Compiles the tree of an eval expression to closures. */
import { own, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { bindFilter, bindFunction, type BoundCall } from './calls.js'
import {
  immediately,
  type Coroutine,
  type EvalNode,
  type Evaluate,
  type Evaluation,
  type Marker,
} from './evaluation.js'
import { compilePath } from './lookup.js'
import { asBoolean, asNumber, finite, OPERATORS, type BinaryOperator, type Caller } from './operators.js'
import type { EvalCall, Expression } from './parse.js'

export interface MarkerContext {
  marker: Marker
  root: EvalNode
  /** Collects the paths that are read whatever the request is. A branch that may be skipped has none. */
  alwaysRead?: Evaluate[]
}

const operator = (symbol: string, { marker }: MarkerContext): Caller => ({
  name: `The operator "${symbol}"`,
  location: marker.location,
})
const skippable = ({ marker, root }: MarkerContext): MarkerContext => ({ marker, root })

type Step = (evaluation: Evaluation, input: Json) => Coroutine

interface ChainLink {
  isAnd: boolean
  caller: Caller
  apply?: BinaryOperator
  right: Evaluate
}

function* call(args: Evaluate[], apply: BoundCall, evaluation: Evaluation, input: Json): Coroutine {
  const values: Json[] = []
  for (const argument of args) values.push(yield* argument(evaluation))
  return apply(values, evaluation, input)
}

function compileCall(written: EvalCall, apply: BoundCall, context: MarkerContext): Step {
  const args = written.args.map(({ value }) => compileEvalExpression(value, context))
  return (evaluation, input) => call(args, apply, evaluation, input)
}

function* chain(start: Evaluate, links: ChainLink[], evaluation: Evaluation): Coroutine {
  let value = yield* start(evaluation)
  for (const { isAnd, caller, apply, right } of links) {
    if (isAnd && !asBoolean(value, caller)) return false
    value = apply?.(value, yield* right(evaluation), caller) ?? null
    if (typeof value === 'string') evaluation.run.budget.ensureRoom(0, value.length, caller.location)
  }
  return value
}

function compileLink(symbol: string, operand: Expression, context: MarkerContext): ChainLink {
  const isAnd = symbol === 'and'
  const right = compileEvalExpression(operand, isAnd ? skippable(context) : context)
  return { isAnd, caller: operator(symbol, context), apply: own(OPERATORS, symbol), right }
}

function* filtered(start: Evaluate, steps: Step[], location: TemplateLocation, evaluation: Evaluation): Coroutine {
  const { budget } = evaluation.run
  let value = yield* start(evaluation)
  for (const step of steps) {
    value = yield* step(evaluation, value)
    // A filter makes a new text, which takes memory even if the expression only compares it.
    const size = typeof value === 'string' ? value.length : 0
    budget.discarding(location, () => budget.spend(0, size, location))
  }
  return value
}

function* unary(symbol: 'not' | '-', inner: Evaluate, caller: Caller, evaluation: Evaluation): Coroutine {
  const value = yield* inner(evaluation)
  return symbol === 'not' ? !asBoolean(value, caller) : finite(-asNumber(value, caller), caller)
}

function* choice(condition: Evaluate, yes: Evaluate, no: Evaluate, caller: Caller, evaluation: Evaluation): Coroutine {
  return yield* (asBoolean(yield* condition(evaluation), caller) ? yes : no)(evaluation)
}

export function compileEvalExpression(expression: Expression, context: MarkerContext): Evaluate {
  const { location } = context.marker
  switch (expression.kind) {
    case 'literal':
      return immediately(() => expression.value)
    case 'path': {
      const evaluate = compilePath(expression, context.marker, context.root)
      context.alwaysRead?.push(evaluate)
      return evaluate
    }
    case 'call': {
      const step = compileCall(expression, bindFunction(expression, location), context)
      return (evaluation) => step(evaluation, null)
    }
    case 'unary': {
      const inner = compileEvalExpression(expression.operand, context)
      const caller = operator(expression.operator, context)
      return (evaluation) => unary(expression.operator, inner, caller, evaluation)
    }
    case 'chain': {
      const start = compileEvalExpression(expression.first, context)
      const links = expression.rest.map((link) => compileLink(link.operator, link.operand, context))
      return (evaluation) => chain(start, links, evaluation)
    }
    case 'filtered': {
      const start = compileEvalExpression(expression.input, context)
      const steps = expression.filters.map((filter) => compileCall(filter, bindFilter(filter, location), context))
      return (evaluation) => filtered(start, steps, location, evaluation)
    }
    case 'choice': {
      const condition = compileEvalExpression(expression.condition, context)
      const yes = compileEvalExpression(expression.yes, skippable(context))
      const no = compileEvalExpression(expression.no, skippable(context))
      const caller = operator('?', context)
      return (evaluation) => choice(condition, yes, no, caller, evaluation)
    }
  }
}
