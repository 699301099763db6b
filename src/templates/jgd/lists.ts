/** The lists of JGD: counts, the levels that they open, and `uniqueBy`. */
import { asObject, canonical, isObject, own, preview, type Json } from '../../documents/json.js'
import { fillList, leastOfList } from '../producer.js'
import type { Site } from '../site.js'
import type { Field, JgdScope } from './scope.js'

const RETRIES = 1000

export type Count = [min: number, max: number]

/** Undefined for what is not written as a count at all. */
export function asCount(written: Json | undefined): Count | undefined {
  const plain = isObject(written) ? (written.fixed ?? written.range) : written
  const [min, max, ...more] = Array.isArray(plain) ? plain : [plain, plain]
  return typeof min === 'number' && typeof max === 'number' && more.length === 0 ? [min, max] : undefined
}

export function readCount(written: Json, site: Site): Count {
  const count = asCount(written)
  if (!count?.every((bound) => Number.isInteger(bound) && bound >= 0)) {
    throw site.error(`${preview(written)} is not a count.`, 'Write a whole number from 0, or [min, max].')
  }
  if (count[0] > count[1]) throw site.error(`The count ${preview(written)} has min above max.`, 'Swap the two.')
  return count
}

function uniqueMaker(item: Field, names: string[], scope: JgdScope, site: Site): () => Json | undefined {
  const { budget } = scope.run
  const seen = new Set<string>()
  return () => {
    for (let attempt = 0; attempt <= RETRIES; attempt++) {
      const mark = budget.spent
      const value = item.produce(scope)
      const combination = canonical(names.map((name) => own(asObject(value), name) ?? null))
      if (seen.size < seen.add(combination).size) return value
      budget.discardSince(mark, site)
    }
    return undefined
  }
}

export function counted(item: Field, [min, max]: Count, site: Site, uniqueBy: string[] = []): Field {
  const produce = (scope: JgdScope): Json => {
    const { run, levels } = scope
    const level = { index: 0, count: min === max ? min : run.random.int(min, max) }
    const make = uniqueBy.length > 0 ? uniqueMaker(item, uniqueBy, scope, site) : () => item.produce(scope)
    levels.push(level)
    const list = fillList(run, site, level.count, item.least, (index) => {
      level.index = index + 1
      return make()
    })
    levels.pop()
    if (list.length < level.count && run.turn(produce) === 0) {
      const cause = `Only ${list.length} of ${level.count} items could be made unique by ${uniqueBy.join(', ')}.`
      site.warn(cause, 'Lower the count, or give those fields more values.', 'too-few-unique')
    }
    return list
  }
  return { produce, least: leastOfList(min, item.least), shape: { element: item.shape } }
}
