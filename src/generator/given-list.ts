/** Tells what a long list of sent or stored items will come to. They need not be alike, but they can be measured. */
import { addRoughly, jsonSize, NOTHING, type Amount } from '../documents/forecast.js'
import { isObject, type Json } from '../documents/json.js'
import { countUnmade } from './list-sample.js'
import type { Run } from './run.js'

/** This many are made first, to see which of their fields the schema shows and what it adds. */
export const GIVEN_TO_MAKE = 200

/** `before` is where the run stood at the start of the list. True when the rest has been counted, and is to be left out. */
export function skipsGiven(
  run: Run,
  given: readonly Json[],
  made: Json[],
  before: Pick<Run, 'values' | 'unmade'>,
): boolean {
  const shown = new Set(made.flatMap((item) => (isObject(item) ? Object.keys(item) : [])))
  const amountOf = (items: readonly Json[]): Amount => {
    const amount = { ...NOTHING }
    for (const item of items) addRoughly(amount, item, shown)
    return amount
  }
  const [first, rest] = [amountOf(given.slice(0, made.length)), amountOf(given.slice(made.length))]
  const actual = { values: run.values - before.values, size: jsonSize(made) + run.unmade.size - before.unmade.size }
  const times = (given.length - made.length) / made.length
  // What the schema adds is much the same for each item. What it drops is a share of each.
  const forecast = (kind: keyof Amount): number =>
    actual[kind] >= first[kind]
      ? rest[kind] + times * (actual[kind] - first[kind])
      : (rest[kind] * actual[kind]) / first[kind]
  return countUnmade(run, { values: forecast('values'), size: forecast('size') }, NOTHING)
}
