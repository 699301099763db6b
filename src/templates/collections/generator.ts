/** What every generator has in common: its options, and the filter on its values. */
import { canonical, preview, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { leaf } from '../producer.js'
import { SCALAR, UNKNOWN, type Shape } from '../shape.js'
import { prepareWith, type Options, type Values } from './options.js'
import type { Context, Definition, ItemScope } from './scope.js'
import type { Filter } from './selection.js'

export const RETRIES = 100

/** One occurrence of a generator in the template. It is also the key to that occurrence's state. */
export interface Use {
  name: string
  options: JsonObject
  filter?: Filter
  context: Context
  site: TemplateLocation
}

export type Generator = (use: Use) => Definition

export interface Drawing {
  draw: (scope: ItemScope) => Json
  /** All the values that there are, for a filter to choose among. */
  domain?: Json[]
  shape?: Shape
  /** The fewest bytes in a value. */
  size?: number
}

function drawExcept(drawing: Drawing, excluded: Set<string>, scope: ItemScope, site: TemplateLocation): Json {
  const { run } = scope
  const left = drawing.domain?.filter((value) => !excluded.has(canonical(value)))
  if (left && left.length < 2) return left[0] ?? null
  for (let attempt = 0; attempt <= RETRIES; attempt++) {
    const value = drawing.draw(scope)
    if (!excluded.has(canonical(value))) return value
    run.budget.discarding(site, () => run.keep(value, site))
  }
  return null
}

export function generator<O extends Options>(options: O, prepare: (values: Values<O>, use: Use) => Drawing): Generator {
  return (use) => {
    const { name, filter, context, site } = use
    // A number there has made a list of the field before it came here.
    if (use.options.count !== undefined && options.count === undefined) {
      const remedy = 'Write a number. For a range, use "array" with "minSize" and "maxSize".'
      throw site.child('count').error(`"count" is ${preview(use.options.count)}.`, remedy)
    }
    const owner = `The generator "${name}"`
    const { get, fixed } = prepareWith(options, use.options, { owner, context, site }, (values) => prepare(values, use))
    const draw = (scope: ItemScope): Json =>
      filter ? drawExcept(get(scope), filter.excluded(scope), scope, site) : get(scope).draw(scope)
    return leaf(site, draw, fixed ? (fixed.shape ?? SCALAR) : UNKNOWN, filter ? 1 : fixed?.size)
  }
}
