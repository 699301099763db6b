/** The `choice` generator, whose options are field definitions of their own. */
import { canonical, isObject, type Json } from '../../core/json.js'
import type { Random } from '../../fake/random.js'
import { leaf, literal } from '../producer.js'
import { eitherShape, UNKNOWN } from '../shape.js'
import { leastOf } from '../sizes.js'
import { RETRIES, type FieldGenerator } from './generator.js'
import { option, prepareWith } from './options.js'
import { bisect } from './pool.js'
import type { Definition, ItemScope } from './scope.js'
import { SEQUENTIAL, takeTurn } from './selection.js'

interface Alternative {
  definition: Definition
  /** The canonical text of its value, when that is always the same. */
  constant?: string
}

interface WeightedList {
  alternatives: Alternative[]
  weights?: number[]
  /** The sum of the weights up to each alternative. */
  totals?: number[]
}

const OPTIONS = {
  options: option('a list that is not empty', (value) =>
    Array.isArray(value) && value.length > 0 ? value : undefined,
  ),
  weights: option('a list of positive numbers', (value) =>
    Array.isArray(value) && value.every((weight): weight is number => typeof weight === 'number' && weight > 0)
      ? value
      : undefined,
  ),
  sequential: SEQUENTIAL,
}

function isPlainData(value: Json): boolean {
  if (Array.isArray(value)) return value.every(isPlainData)
  if (!isObject(value)) return true
  const isSpecial = (key: string): boolean => /^(gen|ref|expr|array|count)$|^\$|^\.\.\./.test(key)
  return Object.entries(value).every(([key, member]) => !isSpecial(key) && isPlainData(member))
}

function weightedList(alternatives: Alternative[], weights?: number[]): WeightedList {
  let total = 0
  return { alternatives, weights, totals: weights?.map((weight) => (total += weight)) }
}

function without({ alternatives, weights }: WeightedList, isOut: (alternative: Alternative) => boolean): WeightedList {
  const dropped = alternatives.map(isOut)
  const isKept = (_: unknown, index: number): boolean => !dropped[index]
  return weightedList(alternatives.filter(isKept), weights?.filter(isKept))
}

function drawRank({ alternatives, totals }: WeightedList, random: Random): number {
  if (!totals) return random.int(0, alternatives.length - 1)
  const point = random.float(0, totals.at(-1) ?? 0)
  return bisect(totals.length - 1, (rank) => (totals[rank] ?? 0) > point)
}

export const choice: FieldGenerator = (use) => {
  const { filter, context, location } = use
  const { options: list, ...others } = use.options
  const listed = Array.isArray(list) && list.length > 0 ? list : undefined
  const written = listed?.map((value, index): Alternative => ({
    definition: context.compile(value, location.child('options').child(index)),
    constant: isPlainData(value) ? canonical(value) : undefined,
  }))
  const where = { owner: 'The generator "choice"', context, location }
  const prepared = prepareWith(OPTIONS, written ? others : use.options, where, ({ options, weights, sequential }) => {
    // A computed list holds values, which are never read as definitions.
    const alternatives =
      written ?? options?.map((value) => ({ definition: leaf(location, () => value), constant: canonical(value) }))
    if (!alternatives) throw location.error('The generator "choice" has no "options".', 'List at least one.')
    if (weights && weights.length !== alternatives.length) {
      const cause = `There are ${weights.length} weights for ${alternatives.length} options.`
      throw location.child('weights').error(cause, 'Give each option one weight.')
    }
    return { choices: weightedList(alternatives, weights), sequential }
  })
  const nothing = literal(null, location)

  const produce = (scope: ItemScope): Json => {
    const { budget, random } = scope.run
    const { choices: whole, sequential } = prepared.get(scope)
    const excluded = filter?.excluded(scope)
    const isFiltered = ({ constant }: Alternative): boolean =>
      constant !== undefined && excluded?.has(constant) === true
    const allowed = excluded?.size ? without(whole, isFiltered) : whole
    let choices = allowed
    for (let attempt = 0; allowed.alternatives.length > 0 && attempt <= RETRIES; attempt++) {
      const { alternatives } = choices
      const rank = sequential
        ? takeTurn(sequential, use, scope, context)(alternatives.length)
        : drawRank(choices, random)
      const mark = budget.mark()
      const value = (alternatives[rank]?.definition ?? nothing).produce(scope)
      if (!excluded?.has(canonical(value))) return value
      budget.discardSince(mark, location)
      // An option that gave a filtered value gets another try only after all the others have had one.
      choices = alternatives.length > 1 ? without(choices, (other) => other === alternatives[rank]) : allowed
    }
    return nothing.produce(scope)
  }

  const definitions = written?.map(({ definition }) => definition)
  return {
    produce,
    // A filter may leave null.
    least: definitions && !filter ? leastOf(definitions.map(({ least }) => least)) : { values: 1, size: 1 },
    shape: definitions ? eitherShape(definitions.map(({ shape }) => shape)) : UNKNOWN,
  }
}
