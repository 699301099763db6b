/** Tells what a long list or map of sent or stored items will come to. They need not be alike, but they can be measured. */
import { isObject, objectOf, type Json, type JsonObject } from '../core/json.js'
import { addRoughly, jsonSize, NOTHING, type Amount } from '../core/size.js'
import { Gaps } from './gaps.js'
import { countUnmade } from './list-sample.js'
import type { Run } from './run.js'

/** This many are made first, to see which of their fields the schema shows and what it adds. */
export const GIVEN_TO_MAKE = 200

/**
 * `before` is where the run stood at the start of the list. For a map, `given` has the values and `keys` their keys.
 * True when the rest has been counted, and is to be left out.
 */
export function skipsGiven(
  run: Run,
  given: readonly Json[],
  made: Json[] | JsonObject,
  before: Pick<Run, 'values' | 'unmade'>,
  keys: readonly string[] = [],
): boolean {
  const shown = new Set(Object.values(made).flatMap((item) => (isObject(item) ? Object.keys(item) : [])))
  const amountOf = (start: number, end: number): Amount => {
    const amount = { ...NOTHING }
    for (let index = start; index < end; index++)
      addRoughly(amount, given[index] ?? null, shown).size += keys[index]?.length ?? 0
    return amount
  }
  const [first, rest] = [amountOf(0, GIVEN_TO_MAKE), amountOf(GIVEN_TO_MAKE, given.length)]
  const actual = { values: run.values - before.values, size: jsonSize(made) + run.unmade.size - before.unmade.size }
  const times = given.length / GIVEN_TO_MAKE - 1
  // What the schema adds is much the same for each item. What it drops is a share of each.
  const forecast = (kind: keyof Amount): number =>
    actual[kind] >= first[kind]
      ? rest[kind] + times * (actual[kind] - first[kind])
      : (rest[kind] * actual[kind]) / first[kind]
  return countUnmade(run, { values: forecast('values'), size: forecast('size') }, NOTHING)
}

/** Offers each key to `add`, which takes at most `most` into `object`. Gives how many a sketch has counted and left out. */
export function addGivenEntries(
  run: Run,
  object: JsonObject,
  { given, keys, most }: { given: JsonObject; keys: readonly string[]; most: number },
  add: (key: string) => unknown,
): number {
  const before = { values: run.values, unmade: run.unmade }
  const length = Math.min(keys.length, most)
  const skipsRest = (): boolean => {
    const added = keys.slice(0, GIVEN_TO_MAKE).filter((key) => Object.hasOwn(object, key))
    // To look a million keys up takes longer than all the rest of a refusal.
    if (added.length === GIVEN_TO_MAKE) run.expect(length - GIVEN_TO_MAKE)
    const values = keys.slice(0, length).map((key) => given[key] ?? null)
    return skipsGiven(run, values, objectOf(added.map((key) => [key, object[key] ?? null])), before, keys)
  }
  const list = run.listsBegun++
  for (const [index, key] of keys.entries()) {
    run.gaps?.beforeItem(run, list, index)
    if (index === GIVEN_TO_MAKE && index < length && run.maySketch && skipsRest()) {
      Gaps.leave(run, list, index)
      return length - index
    }
    add(key)
  }
  run.gaps?.afterList(run, list)
  return 0
}
