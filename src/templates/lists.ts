/** Lists of a drawn length, which are held to the limits before they are made. */
import type { Json } from '../core/json.js'
import type { Amount } from '../core/size.js'
import type { TemplateLocation } from './location.js'
import type { Producer, RunScope } from './producer.js'
import type { TemplateRun } from './run.js'
import { punctuationSize } from './sizes.js'

/** A range includes both its ends. */
export type Range = readonly [min: number, max: number]

export function leastOfList(count: number, { values, size }: Amount): Amount {
  // Zero times a size that has overflowed to infinity would be NaN.
  return count === 0 ? { values: 1, size: 2 } : { values: 1 + count * values, size: 1 + count * (size + 1) }
}

/** The list ends early when `make` gives undefined. */
export function fillList(
  { budget }: TemplateRun,
  count: number,
  leastItem: Amount,
  location: TemplateLocation,
  make: (index: number) => Json | undefined,
): Json[] {
  const { values, size } = leastOfList(count, leastItem)
  budget.ensureRoom(values, size, location)
  budget.spend(1, punctuationSize(count), location)
  const items: Json[] = []
  while (items.length < count) {
    const value = make(items.length)
    if (value === undefined) break
    items.push(value)
  }
  if (items.length < count) budget.spend(0, punctuationSize(items.length) - punctuationSize(count), location)
  return items
}

/** `fewest` is the lowest that `count` can give. */
export function repeatedList<S extends RunScope>(
  item: Producer<S>,
  location: TemplateLocation,
  fewest: number,
  count: (scope: S) => number = () => fewest,
): Producer<S> {
  return {
    least: leastOfList(fewest, item.least),
    produce: (scope) => fillList(scope.run, count(scope), item.least, location, () => item.produce(scope)),
    shape: { element: item.shape },
  }
}
