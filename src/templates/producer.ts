/** The closures that templates compile to, and the ways of putting them together. */
import { setOwn, type Json, type JsonObject } from '../documents/json.js'
import { allOf, outlookAfter, type Sized } from './outlook.js'
import type { Run } from './run.js'
import { eitherShape, NULL, SCALAR, UNKNOWN, type Shape } from './shape.js'
import type { Site } from './site.js'
import { keySize, punctuationSize, scalarSize } from './sizes.js'

/** What a closure is called with. Each language adds what its own references need. */
export interface Scope {
  run: Run
}

export interface Producer<S extends Scope = Scope> extends Sized {
  /** Makes a new value, and counts it into the document. */
  produce: (scope: S) => Json
  shape: Shape
}

/** `size` is the fewest bytes in a value, or all that is known of its bytes. */
export function leaf<S extends Scope>(
  site: Site,
  draw: (scope: S) => Json,
  shape = UNKNOWN,
  size: number | Sized = 1,
): Producer<S> {
  const sized = typeof size === 'number' ? { least: { values: 1, size } } : allOf([size], { values: 1, size: 0 })
  return { ...sized, produce: (scope) => scope.run.keep(draw(scope), site), shape }
}

export function literal(value: string | number | boolean | null, site: Site): Producer {
  return leaf(site, () => value, value === null ? NULL : SCALAR, scalarSize(value))
}

/** For a value that depends on its turn or on a plugin, so that those made so far say nothing about the rest. */
export function atypical<S extends Scope, P extends Producer<S>>(producer: P & Producer<S>): P {
  const { produce, least } = producer
  return { ...producer, produce: (scope: S) => scope.run.budget.atypically(least, () => produce(scope)) }
}

/** Lets the lists inside each of several parts know of the parts that follow. */
function inTurn<S extends Scope>(part: Producer<S>, index: number, parts: Producer<S>[]): Producer<S>['produce'] {
  const { produce } = part
  const rest = outlookAfter(parts, index)
  return rest ? (scope) => scope.run.budget.followedBy(rest, () => produce(scope)) : produce
}

export function record<S extends Scope>(fields: [string, Producer<S>][], site: Site): Producer<S> {
  const size = fields.reduce((sum, [key]) => sum + keySize(key), punctuationSize(fields.length))
  const parts = fields.map(([, field]) => field)
  const steps = fields.map(([key, field], index) => ({ key, produce: inTurn(field, index, parts) }))
  return {
    ...allOf(parts, { values: 1, size }),
    produce(scope) {
      const object: JsonObject = {}
      scope.run.budget.spend(1, size, site)
      for (const { key, produce } of steps) setOwn(object, key, produce(scope))
      return object
    },
    shape: { fields: new Map(fields.map(([key, field]) => [key, field.shape])) },
  }
}

export function tuple<S extends Scope>(elements: Producer<S>[], site: Site): Producer<S> {
  const size = punctuationSize(elements.length)
  const steps = elements.map(inTurn)
  return {
    ...allOf(elements, { values: 1, size }),
    produce(scope) {
      scope.run.budget.spend(1, size, site)
      return steps.map((produce) => produce(scope))
    },
    shape: { element: eitherShape(elements.map((element) => element.shape)) },
  }
}
