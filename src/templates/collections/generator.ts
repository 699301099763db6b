/** What every generator has in common: its options, and the filter on its values. */
import { canonical, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { leaf } from '../producer.js'
import { SCALAR, UNKNOWN, type KnownShape } from '../shape.js'
import { prepareWith, type OptionParsers, type OptionValues } from './options.js'
import type { BlockContext, Definition, ItemScope } from './scope.js'
import type { Filter } from './selection.js'

export const RETRIES = 100

/** One occurrence of a generator in the template. It is also the key to that occurrence's state. */
export interface GeneratorUse {
  name: string
  options: JsonObject
  filter?: Filter
  context: BlockContext
  location: TemplateLocation
}

export type FieldGenerator = (use: GeneratorUse) => Definition

export interface ValueSource {
  draw: (scope: ItemScope) => Json
  /** All the values that there are, for a filter to choose among. */
  domain?: Json[]
  shape?: KnownShape
  /** The fewest bytes in a value. */
  size?: number
}

function drawExcept(source: ValueSource, excluded: Set<string>, scope: ItemScope, location: TemplateLocation): Json {
  const { run } = scope
  const left = source.domain?.filter((value) => !excluded.has(canonical(value)))
  if (left && left.length < 2) return left[0] ?? null
  for (let attempt = 0; attempt <= RETRIES; attempt++) {
    const value = source.draw(scope)
    if (!excluded.has(canonical(value))) return value
    run.budget.discarding(location, () => run.output(value, location))
  }
  return null
}

export function generator<O extends OptionParsers>(
  options: O,
  prepare: (values: OptionValues<O>, use: GeneratorUse) => ValueSource,
): FieldGenerator {
  return (use) => {
    const { name, filter, context, location } = use
    // This `count` is not a number: `compileCounted` has already taken those that are.
    if (use.options.count !== undefined && options.count === undefined) {
      const remedy = 'Write a number. For a range, use "array" with "minSize" and "maxSize".'
      throw location.child('count').invalid(use.options.count, remedy)
    }
    const owner = `The generator "${name}"`
    const { get, fixed } = prepareWith(options, use.options, { owner, context, location }, (values) =>
      prepare(values, use),
    )
    const draw = (scope: ItemScope): Json =>
      filter ? drawExcept(get(scope), filter.excluded(scope), scope, location) : get(scope).draw(scope)
    return leaf(location, draw, fixed ? (fixed.shape ?? SCALAR) : UNKNOWN, filter ? 1 : fixed?.size)
  }
}
