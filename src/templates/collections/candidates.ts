/** Chooses among the items that meet a condition and pass a filter, without going through them all each time. */
import { canonical, type Json } from '../../core/json.js'
import type { Random } from '../../fake/random.js'
import { ascending, bisect, type ItemPool } from './pool.js'

const REJECTION_ATTEMPTS = 24
/** How many positions one reference may hold in its cache of candidate lists. */
const CACHED_POSITIONS = 2_000_000
/** A list that took fewer steps than this is as quick to work out again. */
const WORTH_CACHING = 32

/** Items that are ruled out, by `!=` or by a filter. Its lists are ascending and have no position in common. */
export interface Exclusion {
  covers: (position: number) => boolean
  lists: () => number[][]
}

/** A slice of the pool in the order of some field. */
export interface IndexSlice {
  positions: number[]
  start: number
  end: number
}

/** The items of `pool` that pass `tests` and that no exclusion covers. All lie within `slice`. */
export interface Candidates {
  pool: ItemPool
  exclusions: Exclusion[]
  tests: ((position: number) => boolean)[]
  slice: IndexSlice
}

export interface CandidateUnion {
  /** The candidates of each side of an `or`. An item may be among several. */
  alternatives: Candidates[]
  /** The values that the candidates depend on within one pool, and so the key to cache them by. */
  inputs: Json[]
}

/** Candidates in the order of the collection. */
export interface CandidateList {
  length: number
  at: (rank: number) => number | undefined
  /** The cost of making the list, and in `kept` the number of positions that it holds in memory. */
  steps: number
  kept: number
}

export function allCandidates(pool: ItemPool): Candidates {
  const { positions } = pool
  return { pool, exclusions: [], tests: [], slice: { positions, start: 0, end: positions.length } }
}

/** The same union without the items whose value at `path` has one of these canonical texts. */
export function excluding(
  { alternatives, inputs }: CandidateUnion,
  path: string[],
  texts: Set<string>,
): CandidateUnion {
  const narrow = (candidates: Candidates): Candidates => {
    const { pool, exclusions } = candidates
    const exclusion: Exclusion = {
      covers: (position) => texts.has(canonical(pool.valueAt(position, path))),
      lists: () => [...texts].map((text) => pool.positionsOf(path, text)),
    }
    return { ...candidates, exclusions: [...exclusions, exclusion] }
  }
  return { alternatives: alternatives.map(narrow), inputs: [...inputs, [...texts]] }
}

const passes = ({ exclusions, tests }: Candidates, position: number): boolean =>
  tests.every((test) => test(position)) && !exclusions.some(({ covers }) => covers(position))

const countUpTo = (positions: number[], last: number): number =>
  bisect(positions.length, (place) => (positions[place] ?? 0) > last)

const isAmong = (candidates: Candidates, position: number): boolean => {
  const { positions } = candidates.pool
  return positions[countUpTo(positions, position) - 1] === position && passes(candidates, position)
}

const widthOf = (alternatives: Candidates[]): number =>
  alternatives.reduce((sum, { slice }) => sum + slice.end - slice.start, 0)

/** Draws until an item passes, which is quick unless few do. Every candidate is as likely as any other. */
export function drawByRejection({ alternatives }: CandidateUnion, random: Random): number | undefined {
  const total = widthOf(alternatives)
  for (let attempt = 0; total > 0 && attempt < REJECTION_ATTEMPTS; attempt++) {
    let rank = random.int(0, total - 1)
    for (const candidates of alternatives) {
      const { positions, start, end } = candidates.slice
      if (rank >= end - start) {
        rank -= end - start
        continue
      }
      const position = positions[start + rank] ?? 0
      // An item that meets two alternatives counts for the first alone.
      const isOwn = (): boolean => alternatives.find((other) => isAmong(other, position)) === candidates
      if (alternatives.length === 1 ? passes(candidates, position) : isOwn()) return position
      break
    }
  }
  return undefined
}

const totalLength = (lists: number[][]): number => lists.reduce((sum, list) => sum + list.length, 0)

/** Finds a candidate by its rank without listing them all. Only the smaller exclusions are scanned, for overlaps. */
function listByExclusion({ pool: { positions }, exclusions }: Candidates): CandidateList {
  const [greatest, ...lesser] = exclusions
    .map(({ covers, lists }) => ({ covers, lists: lists() }))
    .sort((left, right) => totalLength(right.lists) - totalLength(left.lists))
  const others = lesser.flatMap(({ lists }) => lists.flat())
  const extra = [...new Set(others.filter((position) => !greatest?.covers(position)))].sort(ascending)
  const holes = [...(greatest?.lists ?? []), extra]
  const keptUpTo = (place: number): number =>
    holes.reduce((kept, list) => kept - countUpTo(list, positions[place] ?? 0), place + 1)
  return {
    length: positions.length - totalLength(holes),
    at: (rank) => positions[bisect(positions.length, (place) => keptUpTo(place) > rank)],
    steps: others.length,
    kept: extra.length,
  }
}

function listOneByOne(alternatives: Candidates[]): CandidateList {
  const found = alternatives.flatMap((candidates) => {
    const { positions, start, end } = candidates.slice
    return positions.slice(start, end).filter((position) => passes(candidates, position))
  })
  const positions = [...new Set(found)].sort(ascending)
  return {
    length: positions.length,
    at: (rank) => positions[rank],
    steps: widthOf(alternatives),
    kept: positions.length,
  }
}

/** Lists the candidates of one reference in one pool, and caches the lists that were costly to make. */
export class CandidateListCache {
  private readonly known = new Map<string, CandidateList>()
  private room = CACHED_POSITIONS

  of({ alternatives, inputs }: CandidateUnion): CandidateList {
    const key = canonical(inputs)
    const known = this.known.get(key)
    if (known) return known
    const [only] = alternatives
    const isSimple = only !== undefined && alternatives.length === 1 && only.tests.length === 0
    const list = isSimple ? listByExclusion(only) : listOneByOne(alternatives)
    if (list.steps > WORTH_CACHING && this.room > 0) {
      this.room -= list.kept + WORTH_CACHING
      this.known.set(key, list)
    }
    return list
  }
}
