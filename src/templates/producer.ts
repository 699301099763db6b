/** The closures that templates compile to, and the ways of putting them together. */
import { setOwn, type Json, type JsonObject } from '../documents/json.js'
import type { Amount } from './budget.js'
import { keySize, punctuationSize, scalarSize, type Run } from './run.js'
import { eitherShape, NULL, SCALAR, UNKNOWN, type Shape } from './shape.js'
import type { Site } from './site.js'

/** What a closure is called with. Each language adds what its own references need. */
export interface Scope {
  run: Run
}

export interface Producer<S extends Scope = Scope> {
  /** Makes a new value, and counts it into the document. */
  produce: (scope: S) => Json
  /** The least that one value comes to, by which a count that cannot fit is refused before any work. */
  least: Amount
  shape: Shape
}

export const sumOf = (amounts: Amount[], start: Amount): Amount =>
  amounts.reduce((sum, { values, size }) => ({ values: sum.values + values, size: sum.size + size }), start)

export function leaf<S extends Scope>(site: Site, draw: (scope: S) => Json, shape = UNKNOWN, size = 1): Producer<S> {
  return { produce: (scope) => scope.run.keep(draw(scope), site), least: { values: 1, size }, shape }
}

export function literal(value: string | number | boolean | null, site: Site): Producer {
  return leaf(site, () => value, value === null ? NULL : SCALAR, scalarSize(value))
}

export function record<S extends Scope>(fields: [string, Producer<S>][], site: Site): Producer<S> {
  const size = fields.reduce((sum, [key]) => sum + keySize(key), punctuationSize(fields.length))
  return {
    produce(scope) {
      const object: JsonObject = {}
      scope.run.budget.spend(1, size, site)
      for (const [key, field] of fields) setOwn(object, key, field.produce(scope))
      return object
    },
    least: sumOf(
      fields.map(([, field]) => field.least),
      { values: 1, size },
    ),
    shape: { fields: new Map(fields.map(([key, field]) => [key, field.shape])) },
  }
}

export function tuple<S extends Scope>(elements: Producer<S>[], site: Site): Producer<S> {
  const size = punctuationSize(elements.length)
  return {
    produce(scope) {
      scope.run.budget.spend(1, size, site)
      return elements.map((element) => element.produce(scope))
    },
    least: sumOf(
      elements.map((element) => element.least),
      { values: 1, size },
    ),
    shape: { element: eitherShape(elements.map((element) => element.shape)) },
  }
}

export function leastOfList(count: number, { values, size }: Amount): Amount {
  // Zero times a size that has overflowed to infinity would be NaN.
  return count === 0 ? { values: 1, size: 2 } : { values: 1 + count * values, size: 1 + count * (size + 1) }
}

/** Makes `count` elements, each at least `least`. The list ends early when `make` gives undefined. */
export function fillList(
  run: Run,
  site: Site,
  count: number,
  least: Amount,
  make: (index: number) => Json | undefined,
): Json[] {
  const { values, size } = leastOfList(count, least)
  run.budget.expect(values, size, site)
  run.budget.spend(1, punctuationSize(count), site)
  const list: Json[] = []
  const forecast = run.budget.forecast(count, site)
  while (list.length < count) {
    const element = make(list.length)
    if (element === undefined) break
    list.push(element)
    forecast?.()
  }
  return list
}

export function repeated<S extends Scope>(
  element: Producer<S>,
  site: Site,
  fewest: number,
  count: (scope: S) => number = () => fewest,
): Producer<S> {
  return {
    produce: (scope) => fillList(scope.run, site, count(scope), element.least, () => element.produce(scope)),
    least: leastOfList(fewest, element.least),
    shape: { element: element.shape },
  }
}
