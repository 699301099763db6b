/** The closures that templates compile to, and the ways of putting them together. */
import { setOwn, type Json, type JsonObject } from '../core/json.js'
import type { Amount } from '../core/size.js'
import type { TemplateLocation } from './location.js'
import type { TemplateRun } from './run.js'
import { eitherShape, NULL, SCALAR, UNKNOWN, type KnownShape } from './shape.js'
import { objectSize, punctuationSize, scalarSize, sumOf } from './sizes.js'

/** What a closure is called with. Each language adds what its own references need. */
export interface RunScope {
  run: TemplateRun
}

export interface Producer<S extends RunScope = RunScope> {
  /** Makes a new value, and counts it into the document. */
  produce: (scope: S) => Json
  shape: KnownShape
  /** The fewest values and bytes that `produce` can give. */
  least: Amount
}

/** `size` is the fewest bytes in a value. */
export function leaf<S extends RunScope>(
  location: TemplateLocation,
  draw: (scope: S) => Json,
  shape = UNKNOWN,
  size = 1,
): Producer<S> {
  return { least: { values: 1, size }, produce: (scope) => scope.run.output(draw(scope), location), shape }
}

export function literal(value: string | number | boolean | null, location: TemplateLocation): Producer {
  const size = scalarSize(value)
  return {
    least: { values: 1, size },
    produce({ run }) {
      run.budget.spend(1, size, location)
      return value
    },
    shape: value === null ? NULL : SCALAR,
  }
}

export function record<S extends RunScope>(fields: [string, Producer<S>][], location: TemplateLocation): Producer<S> {
  const size = objectSize(fields.map(([key]) => key))
  const steps = fields.map(([key, { produce }]) => ({ key, produce }))
  return {
    least: sumOf([{ values: 1, size }, ...fields.map(([, { least }]) => least)]),
    produce(scope) {
      const object: JsonObject = {}
      scope.run.budget.spend(1, size, location)
      for (const { key, produce } of steps) setOwn(object, key, produce(scope))
      return object
    },
    shape: { fields: new Map(fields.map(([key, field]) => [key, field.shape])) },
  }
}

/** An array that the template writes out, element by element. */
export function tuple<S extends RunScope>(
  written: Json[],
  location: TemplateLocation,
  compile: (element: Json, location: TemplateLocation) => Producer<S>,
): Producer<S> {
  const elements = written.map((element, index) => compile(element, location.child(index)))
  const size = punctuationSize(elements.length)
  return {
    least: sumOf([{ values: 1, size }, ...elements.map(({ least }) => least)]),
    produce(scope) {
      scope.run.budget.spend(1, size, location)
      return elements.map(({ produce }) => produce(scope))
    },
    shape: { element: eitherShape(elements.map((element) => element.shape)) },
  }
}

/** Makes a value that the template reads, and that is not itself output. */
export function discarded<S extends RunScope>(
  { produce }: Producer<S>,
  location: TemplateLocation,
): (scope: S) => Json {
  return (scope) => scope.run.budget.discarding(location, () => produce(scope))
}
