/** The lists of JGD: counts, the levels that they open, and `uniqueBy`. */
import { asObject, canonical, isObject, own, preview, type Json } from '../../core/json.js'
import { fillList, leastOfList, type Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import type { JgdField, JgdScope } from './scope.js'

const RETRIES = 1000

/** The range that a count allows, or undefined for a value that is not written as a count. */
export function asCount(written: Json | undefined): Range | undefined {
  const plain = isObject(written) ? (written.fixed ?? written.range) : written
  const [min, max, ...more] = Array.isArray(plain) ? plain : [plain, plain]
  return typeof min === 'number' && typeof max === 'number' && more.length === 0 ? [min, max] : undefined
}

export function readCount(written: Json, location: TemplateLocation): Range {
  const count = asCount(written)
  if (!count?.every((bound) => Number.isInteger(bound) && bound >= 0)) {
    throw location.error(`${preview(written)} is not a count.`, 'Write a whole number from 0, or [min, max].')
  }
  if (count[0] > count[1]) throw location.error(`The count ${preview(written)} has min above max.`, 'Swap the two.')
  return count
}

/** Makes an item whose values at `names` are not yet in `seen`, or gives undefined when the retries run out. */
function uniqueItem(item: JgdField, names: string[], seen: Set<string>, scope: JgdScope): Json | undefined {
  const { budget } = scope.run
  for (let attempt = 0; attempt <= RETRIES; attempt++) {
    const mark = budget.mark()
    const value = item.produce(scope)
    const combination = canonical(names.map((name) => own(asObject(value), name) ?? null))
    if (seen.size < seen.add(combination).size) return value
    if (!budget.mayRetryFrom(mark)) break
  }
  return undefined
}

export function countedList(
  item: JgdField,
  [min, max]: Range,
  location: TemplateLocation,
  uniqueBy: string[] = [],
): JgdField {
  const produce = (scope: JgdScope): Json => {
    const { run, levels } = scope
    const level = { index: 0, count: min === max ? min : run.random.int(min, max) }
    const seen = uniqueBy.length > 0 ? new Set<string>() : undefined
    levels.push(level)
    const list = fillList(run, level.count, item.least, location, (index) => {
      level.index = index + 1
      return seen ? uniqueItem(item, uniqueBy, seen, scope) : item.produce(scope)
    })
    levels.pop()
    if (list.length < level.count) {
      const cause = `Only ${list.length} of ${level.count} items could be made unique by ${uniqueBy.join(', ')}.`
      run.warnOnce(location, cause, 'Lower the count, or give those fields more values.', 'too-few-unique')
    }
    return list
  }
  return { least: leastOfList(min, item.least), produce, shape: { element: item.shape } }
}
