/** The lists of JGD: counts, the levels that they open, and `uniqueBy`. */
import { asObject, canonical, isObject, own, preview, type Json } from '../../documents/json.js'
import { fillList, sizeOfList, type List } from '../lists.js'
import type { Range } from '../outlook.js'
import type { Site } from '../site.js'
import type { Field, JgdScope } from './scope.js'

const RETRIES = 1000

/** Undefined for what is not written as a count at all. */
export function asCount(written: Json | undefined): Range | undefined {
  const plain = isObject(written) ? (written.fixed ?? written.range) : written
  const [min, max, ...more] = Array.isArray(plain) ? plain : [plain, plain]
  return typeof min === 'number' && typeof max === 'number' && more.length === 0 ? [min, max] : undefined
}

export function readCount(written: Json, site: Site): Range {
  const count = asCount(written)
  if (!count?.every((bound) => Number.isInteger(bound) && bound >= 0)) {
    throw site.error(`${preview(written)} is not a count.`, 'Write a whole number from 0, or [min, max].')
  }
  if (count[0] > count[1]) throw site.error(`The count ${preview(written)} has min above max.`, 'Swap the two.')
  return count
}

interface Maker {
  make: () => Json | undefined
  sureCount?: () => number
}

function uniqueMaker(item: Field, names: string[], count: number, scope: JgdScope, site: Site): Maker {
  const { budget } = scope.run
  const seen = new Set<string>()
  let repeats = 0
  return {
    make() {
      for (let attempt = 0; attempt <= RETRIES; attempt++, repeats++) {
        const mark = budget.mark()
        const value = item.produce(scope)
        const combination = canonical(names.map((name) => own(asObject(value), name) ?? null))
        if (seen.size < seen.add(combination).size) return value
        budget.discardSince(mark, site)
      }
      return undefined
    },
    // Among c combinations, n draws repeat about n² / 2c times or more. With fewer than this, there would have been
    // four times the repeats, and 120 besides.
    sureCount: () => Math.min(count, Math.floor(seen.size ** 2 / (8 * (repeats + 30)))),
  }
}

export function counted(item: Field, count: Range, site: Site, uniqueBy: string[] = []): Field {
  const [min, max] = count
  const plan: List = { item, site, count }
  const produce = (scope: JgdScope): Json => {
    const { run, levels } = scope
    const level = { index: 0, count: min === max ? min : run.random.int(min, max) }
    const { make, sureCount }: Maker =
      uniqueBy.length > 0 ? uniqueMaker(item, uniqueBy, level.count, scope, site) : { make: () => item.produce(scope) }
    const makeAt = (index: number): Json | undefined => {
      level.index = index + 1
      return make()
    }
    levels.push(level)
    const list = fillList(run, plan, level.count, makeAt, sureCount)
    levels.pop()
    if (list.length < level.count && run.turn(produce) === 0) {
      const cause = `Only ${list.length} of ${level.count} items could be made unique by ${uniqueBy.join(', ')}.`
      site.warn(cause, 'Lower the count, or give those fields more values.', 'too-few-unique')
    }
    return list
  }
  const shape = { element: item.shape }
  if (uniqueBy.length === 0) return { ...sizeOfList(plan), produce, shape }
  // It may not ask for more than fits. But it ends when it runs out of combinations, so only one item is forecast.
  const sure = Math.min(min, 1)
  return {
    least: sizeOfList(plan).least,
    outlook: sizeOfList({ item, site, count: [sure, sure] }).outlook,
    produce,
    shape,
  }
}
