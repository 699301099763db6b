/** Chooses among the items that meet a condition and pass a filter, without going through them all each time. */
import { canonical, type Json } from '../../core/json.js'
import type { Random } from '../../fake/random.js'
import { ascending, bisect, type Pool } from './pool.js'

const BLIND_DRAWS = 24
/** How many positions one reference keeps in the lists that it has had to work out. */
const REMEMBERED_POSITIONS = 2_000_000
/** A list that took fewer steps than this is as quick to work out again. */
const WORTH_REMEMBERING = 32

/** Items that are ruled out, by `!=` or by a filter. Its lists are ascending and have no position in common. */
export interface Exclusion {
  covers: (position: number) => boolean
  lists: () => number[][]
}

/** A stretch of the pool in the order of some field. */
export interface Stretch {
  positions: number[]
  start: number
  end: number
}

/** The items of `pool` that pass `tests` and that no exclusion covers. All lie within `stretch`. */
export interface Candidates {
  pool: Pool
  exclusions: Exclusion[]
  tests: ((position: number) => boolean)[]
  stretch: Stretch
}

export interface Choice {
  /** Any one of them will do. */
  alternatives: Candidates[]
  /** All that the candidates depend on, within one pool. */
  inputs: Json[]
}

/** Candidates in the order of the collection. */
export interface Listing {
  length: number
  at: (rank: number) => number | undefined
  /** The work that it took, and the positions that it holds on to. */
  steps: number
  kept: number
}

export function everything(pool: Pool): Candidates {
  const { positions } = pool
  return { pool, exclusions: [], tests: [], stretch: { positions, start: 0, end: positions.length } }
}

/** The same choice without the items whose value at `path` has one of these canonical texts. */
export function excluding({ alternatives, inputs }: Choice, path: string[], texts: Set<string>): Choice {
  const narrow = (candidates: Candidates): Candidates => {
    const { pool, exclusions } = candidates
    const exclusion: Exclusion = {
      covers: (position) => texts.has(canonical(pool.valueAt(position, path))),
      lists: () => [...texts].map((text) => pool.exactly(path, text)),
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
  alternatives.reduce((sum, { stretch }) => sum + stretch.end - stretch.start, 0)

/** Draws until an item passes, which is quick unless few do. Every candidate is as likely as any other. */
export function drawBlindly({ alternatives }: Choice, random: Random): number | undefined {
  const total = widthOf(alternatives)
  for (let attempt = 0; total > 0 && attempt < BLIND_DRAWS; attempt++) {
    let rank = random.int(0, total - 1)
    for (const candidates of alternatives) {
      const { positions, start, end } = candidates.stretch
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

/** Counts past the excluded items. Only the lesser exclusions are gone through, to take out what they share. */
function listAround({ pool: { positions }, exclusions }: Candidates): Listing {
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

function listOneByOne(alternatives: Candidates[]): Listing {
  const found = alternatives.flatMap((candidates) => {
    const { positions, start, end } = candidates.stretch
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

/** The exact candidates of one reference in one pool. Those that took work to list are kept. */
export class Listings {
  private readonly known = new Map<string, Listing>()
  private room = REMEMBERED_POSITIONS

  of({ alternatives, inputs }: Choice): Listing {
    const key = canonical(inputs)
    const known = this.known.get(key)
    if (known) return known
    const [only] = alternatives
    const isSimple = only !== undefined && alternatives.length === 1 && only.tests.length === 0
    const listing = isSimple ? listAround(only) : listOneByOne(alternatives)
    if (listing.steps > WORTH_REMEMBERING && this.room > 0) {
      this.room -= listing.kept + WORTH_REMEMBERING
      this.known.set(key, listing)
    }
    return listing
  }
}
