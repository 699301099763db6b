/** Turns the condition of a reference into candidates, through the indexes of a pool. */
import { getOrCreate } from '../../core/get-or-create.js'
import { preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { allCandidates, type Candidates, type CandidateUnion, type IndexSlice } from './candidates.js'
import type { Comparator, Comparison } from './parse-reference.js'
import { areNearlyEqual, bisect, type ItemPool } from './pool.js'
import type { ItemScope } from './scope.js'

type Read = (scope: ItemScope) => Json
type Ordering = Exclude<Comparator, '=' | '!='>

interface Term {
  field: string[]
  operator: Comparator
  constant: Json
  /** Reads the value to compare with, where it differs from item to item. */
  read?: Read
  asNumber: (value: Json) => number
}

const ORDERINGS: Record<Ordering, (found: number, bound: number) => boolean> = {
  '<': (found, bound) => found < bound,
  '<=': (found, bound) => found <= bound,
  '>': (found, bound) => found > bound,
  '>=': (found, bound) => found >= bound,
}

const isOrdering = (operator: Comparator): operator is Ordering => operator in ORDERINGS

function constantOf({ value, quoted }: Comparison): Json {
  if (quoted) return value
  if (value === 'true' || value === 'false') return value === 'true'
  if (value === 'null') return null
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value) ? Number(value) : value
}

function holds({ field, operator, asNumber }: Term, wanted: Json, pool: ItemPool, position: number): boolean {
  const found = pool.valueAt(position, field)
  if (isOrdering(operator)) return ORDERINGS[operator](asNumber(found), asNumber(wanted))
  return areNearlyEqual(found, wanted) === (operator === '=')
}

/** The narrowest slice that the orderings allow, with those on one field taken together. */
function narrowest(pool: ItemPool, bounds: [Term, Ordering, Json][]): IndexSlice {
  const slices = new Map<string[], IndexSlice>()
  for (const [{ field, asNumber }, operator, wanted] of bounds) {
    const { positions, numbers, firstNonNumber } = pool.numericIndex(field)
    if (firstNonNumber !== undefined) asNumber(firstNonNumber)
    const slice = getOrCreate(slices, field, () => ({ positions, start: 0, end: positions.length }))
    const [bound, isLower] = [asNumber(wanted), operator.startsWith('>')]
    const edge = bisect(numbers.length, (place) => ORDERINGS[operator](numbers[place] ?? 0, bound) === isLower)
    if (isLower) slice.start = Math.max(slice.start, edge)
    else slice.end = Math.min(slice.end, edge)
    slice.end = Math.max(slice.start, slice.end)
  }
  const width = ({ start, end }: IndexSlice): number => end - start
  return [...slices.values()].reduce(
    (best, slice) => (width(slice) < width(best) ? slice : best),
    allCandidates(pool).slice,
  )
}

function candidatesOf(terms: Term[], whole: ItemPool, scope: ItemScope, inputs: Json[]): Candidates {
  let pool = whole
  const unequal: [Term, Json][] = []
  const bounds: [Term, Ordering, Json][] = []
  for (const term of terms) {
    const { field, operator, constant, read } = term
    if (!read) {
      pool = pool.subset(term, (position) => holds(term, constant, whole, position))
      continue
    }
    const wanted = read(scope)
    inputs.push(wanted)
    if (operator === '=') pool = pool.nearlyEqualTo(field, wanted)
    else if (operator === '!=') unequal.push([term, wanted])
    else bounds.push([term, operator, wanted])
  }
  return {
    pool,
    exclusions: unequal.map(([term, wanted]) => ({
      covers: (position) => !holds(term, wanted, pool, position),
      lists: () => [pool.nearlyEqualTo(term.field, wanted).positions],
    })),
    tests: bounds.map(
      ([term, , wanted]) =>
        (position) =>
          holds(term, wanted, pool, position),
    ),
    slice: narrowest(pool, bounds),
  }
}

/** `readerFor` gives the reader of a bare word that is a reference, and undefined for any other. */
export function compileCondition(
  written: string,
  comparisons: Comparison[][],
  readerFor: (word: string) => Read | undefined,
  location: TemplateLocation,
): (pool: ItemPool, scope: ItemScope) => CandidateUnion {
  const fields = new Map<string, string[]>()
  const compileTerm = (comparison: Comparison): Term => {
    const { operator, value, quoted } = comparison
    const name = comparison.field.join('.')
    const asNumber = (side: Json): number => {
      if (typeof side === 'number') return side
      const cause = `In "${written}", ${name}${operator}${value} meets ${preview(side)}, which is not a number.`
      throw location.error(cause, 'Compare only numbers by size.')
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
      return { alternatives: [allCandidates(pool.subset(alternatives, matches))], inputs: [] }
    }
  }
  return (pool, scope) => {
    const inputs: Json[] = []
    return { alternatives: alternatives.map((terms) => candidatesOf(terms, pool, scope, inputs)), inputs }
  }
}
