/** Lists of a drawn length, which are held to the limits before and while they are made. */
import type { Json } from '../documents/json.js'
import { weightOf, weightOfMany, type Amount, type Range, type Scale, type Sized } from './outlook.js'
import type { Producer, Scope } from './producer.js'
import type { Run } from './run.js'
import type { Site } from './site.js'
import { punctuationSize } from './sizes.js'

/** One list in the template, which may be made many times in a document. */
export interface List {
  item: Sized
  site: Site
  /** Left out when the count is computed. */
  count?: Range
  /** The items of one such list say nothing about those of the next, as they read the object around them. */
  readsSurroundings?: boolean
}

/** A list of up to this many plain items is over before a look ahead could tell anything. */
const FEW_ITEMS = 16
const COMMA: Amount = { values: 0, size: 1 }

function leastOfList(count: number, { values, size }: Amount): Amount {
  // Zero times a size that has overflowed to infinity would be NaN.
  return count === 0 ? { values: 1, size: 2 } : { values: 1 + count * values, size: 1 + count * (size + 1) }
}

const itemWeight = (list: List, scale: Scale): number => Math.max(weightOf(list.item, scale), scale.seen(list))

export function sizeOfList(list: List): Required<Sized> {
  return {
    least: leastOfList(list.count?.[0] ?? 0, list.item.least),
    outlook(scale) {
      const count = list.count ?? scale.countOf(list) ?? [0, 0]
      return scale.weigh({ values: 1, size: 1 }) + weightOfMany(count, itemWeight(list, scale) + scale.weigh(COMMA))
    },
  }
}

type Make = (index: number) => Json | undefined

function collect(count: number, make: Make): Json[] {
  const items: Json[] = []
  while (items.length < count) {
    const item = make(items.length)
    if (item === undefined) break
    items.push(item)
  }
  return items
}

function collectLookingAhead({ budget }: Run, list: List, count: number, make: Make, sureCount?: () => number): Json[] {
  const sample = list.readsSurroundings ? undefined : budget.forecast?.sampleOf(list)
  let before = budget.readTypical()
  let started = 0
  const rest = (scale: Scale): number => Math.max(0, (sureCount?.() ?? count) - started) * itemWeight(list, scale)
  const makeNext: Make = (index) => {
    budget.lookAhead(list.site, index === 0 ? leastOfList(count, list.item.least) : undefined)
    started++
    const item = make(index)
    if (item !== undefined) sample?.add(before, (before = budget.readTypical()))
    return item
  }
  return budget.followedBy(rest, () => collect(count, makeNext))
}

/** The list ends early when `make` gives undefined. `sureCount` is how long it is known to get before that. */
export function fillList(run: Run, list: List, count: number, make: Make, sureCount?: () => number): Json[] {
  const { budget } = run
  const { item, site } = list
  const { values, size } = leastOfList(count, item.least)
  budget.expect(values, size, site)
  budget.spend(1, punctuationSize(count), site)
  const looksAhead = budget.forecast && (count > FEW_ITEMS || item.outlook)
  const items = looksAhead ? collectLookingAhead(run, list, count, make, sureCount) : collect(count, make)
  if (items.length < count) budget.spend(0, punctuationSize(items.length) - punctuationSize(count), site)
  return items
}

export function repeated<S extends Scope>(
  list: List & { item: Producer<S> },
  count: (scope: S) => number,
): Producer<S> {
  const { item } = list
  return {
    ...sizeOfList(list),
    produce: (scope) => fillList(scope.run, list, count(scope), () => item.produce(scope)),
    shape: { element: item.shape },
  }
}

export const repeatedExactly = <S extends Scope>(item: Producer<S>, count: number, site: Site): Producer<S> =>
  repeated({ item, site, count: [count, count] }, () => count)
