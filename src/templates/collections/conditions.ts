/** Turns the condition of a reference into candidates, through the indexes of a pool. */
import { getOrCreate } from '../../core/get-or-create.js'
import { preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { everything, type Candidates, type Choice, type Stretch } from './candidates.js'
import type { Comparison, Operator } from './parse-reference.js'
import { areAlike, bisect, type Pool } from './pool.js'
import type { ItemScope } from './scope.js'

type Read = (scope: ItemScope) => Json
type Ordering = Exclude<Operator, '=' | '!='>

interface Term {
  field: string[]
  operator: Operator
  constant: Json
  /** For a value that differs from item to item. */
  read?: Read
  asNumber: (value: Json) => number
}

const ORDERINGS: Record<Ordering, (found: number, bound: number) => boolean> = {
  '<': (found, bound) => found < bound,
  '<=': (found, bound) => found <= bound,
  '>': (found, bound) => found > bound,
  '>=': (found, bound) => found >= bound,
}

const isOrdering = (operator: Operator): operator is Ordering => operator in ORDERINGS

function constantOf({ value, quoted }: Comparison): Json {
  if (quoted) return value
  if (value === 'true' || value === 'false') return value === 'true'
  if (value === 'null') return null
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value) ? Number(value) : value
}

function holds({ field, operator, asNumber }: Term, wanted: Json, pool: Pool, position: number): boolean {
  const found = pool.valueAt(position, field)
  if (isOrdering(operator)) return ORDERINGS[operator](asNumber(found), asNumber(wanted))
  return areAlike(found, wanted) === (operator === '=')
}

/** The narrowest stretch that the orderings allow, with those on one field taken together. */
function narrowest(pool: Pool, bounds: [Term, Ordering, Json][]): Stretch {
  const stretches = new Map<string[], Stretch>()
  for (const [{ field, asNumber }, operator, wanted] of bounds) {
    const { positions, numbers, misfit } = pool.orderBy(field)
    if (misfit !== undefined) asNumber(misfit)
    const stretch = getOrCreate(stretches, field, () => ({ positions, start: 0, end: positions.length }))
    const [bound, isLower] = [asNumber(wanted), operator.startsWith('>')]
    const edge = bisect(numbers.length, (place) => ORDERINGS[operator](numbers[place] ?? 0, bound) === isLower)
    if (isLower) stretch.start = Math.max(stretch.start, edge)
    else stretch.end = Math.min(stretch.end, edge)
    stretch.end = Math.max(stretch.start, stretch.end)
  }
  const width = ({ start, end }: Stretch): number => end - start
  return [...stretches.values()].reduce(
    (best, stretch) => (width(stretch) < width(best) ? stretch : best),
    everything(pool).stretch,
  )
}

function candidatesOf(terms: Term[], whole: Pool, scope: ItemScope, inputs: Json[]): Candidates {
  let pool = whole
  const unequal: [Term, Json][] = []
  const bounds: [Term, Ordering, Json][] = []
  for (const term of terms) {
    const { field, operator, constant, read } = term
    if (!read) {
      pool = pool.part(term, (position) => holds(term, constant, whole, position))
      continue
    }
    const wanted = read(scope)
    inputs.push(wanted)
    if (operator === '=') pool = pool.alike(field, wanted)
    else if (operator === '!=') unequal.push([term, wanted])
    else bounds.push([term, operator, wanted])
  }
  return {
    pool,
    exclusions: unequal.map(([term, wanted]) => ({
      covers: (position) => !holds(term, wanted, pool, position),
      lists: () => [pool.alike(term.field, wanted).positions],
    })),
    tests: bounds.map(
      ([term, , wanted]) =>
        (position) =>
          holds(term, wanted, pool, position),
    ),
    stretch: narrowest(pool, bounds),
  }
}

/** `readerFor` gives the reader of a bare word that is a reference, and undefined for any other. */
export function compileCondition(
  written: string,
  comparisons: Comparison[][],
  readerFor: (word: string) => Read | undefined,
  site: TemplateLocation,
): (pool: Pool, scope: ItemScope) => Choice {
  const fields = new Map<string, string[]>()
  const compileTerm = (comparison: Comparison): Term => {
    const { operator, value, quoted } = comparison
    const name = comparison.field.join('.')
    const asNumber = (side: Json): number => {
      if (typeof side === 'number') return side
      const cause = `In "${written}", ${name}${operator}${value} meets ${preview(side)}, which is not a number.`
      throw site.error(cause, 'Compare only numbers by size.')
    }
    const [constant, read] = [constantOf(comparison), quoted ? undefined : readerFor(value)]
    if (!read && isOrdering(operator)) asNumber(constant)
    return { field: getOrCreate(fields, name, () => comparison.field), operator, constant, read, asNumber }
  }
  const alternatives = comparisons.map((all) => all.map(compileTerm))

  if (alternatives.flat().every(({ read }) => !read)) {
    return (pool) => {
      const matches = (position: number): boolean =>
        alternatives.some((terms) => terms.every((term) => holds(term, term.constant, pool, position)))
      return { alternatives: [everything(pool.part(alternatives, matches))], inputs: [] }
    }
  }
  return (pool, scope) => {
    const inputs: Json[] = []
    return { alternatives: alternatives.map((terms) => candidatesOf(terms, pool, scope, inputs)), inputs }
  }
}
