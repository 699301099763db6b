/** Items that a reference can draw from, with the indexes that keep a draw from looking at them all. */
import { getOrCreate } from '../../core/get-or-create.js'
import { canonical, type Json } from '../../core/json.js'
import { follow } from '../paths.js'

/** Numbers in a condition are equal when they are this close. */
const TOLERANCE = 0.0001

/** The first of `length` places at which `isPast` holds, given that it holds at all later ones. */
export function bisect(length: number, isPast: (place: number) => boolean): number {
  let [low, high] = [0, length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (isPast(middle)) high = middle
    else low = middle + 1
  }
  return low
}

export function areNearlyEqual(found: Json, wanted: Json): boolean {
  if (typeof found === 'number' && typeof wanted === 'number') {
    return found >= wanted - TOLERANCE && found <= wanted + TOLERANCE
  }
  return found === wanted || (typeof found === 'object' && canonical(found) === canonical(wanted))
}

export const ascending = (left: number, right: number): number => left - right

/** The items whose field is a number, in the order of that number. */
export interface NumericIndex {
  positions: number[]
  numbers: number[]
  /** The first value that is not a number, if there is one. */
  firstNonNumber?: Json
}

/** A path is a map's key by identity, since each array belongs to one location in the template. */
type Path = readonly string[]

export class ItemPool {
  private subsets?: Map<unknown, ItemPool>
  private groups?: Map<Path, Map<string, number[]>>
  private numericIndexes?: Map<Path, NumericIndex>
  private matches?: Map<Path, Map<number | string, ItemPool>>

  /** `positions` are places in `items`, in ascending order. */
  constructor(
    readonly items: Json[],
    readonly positions: number[] = items.map((_item, position) => position),
  ) {}

  valueAt(position: number, path: Path): Json {
    return follow(this.items[position] ?? null, path)
  }

  /** The items that pass a test. The subset is cached for each `owner`. */
  subset(owner: object, passes: (position: number) => boolean): ItemPool {
    this.subsets ??= new Map()
    return getOrCreate(this.subsets, owner, () => new ItemPool(this.items, this.positions.filter(passes)))
  }

  /** The positions whose value has this canonical text. */
  positionsOf(path: Path, text: string): number[] {
    this.groups ??= new Map()
    const groups = getOrCreate(this.groups, path, () => {
      const byValue = new Map<string, number[]>()
      for (const position of this.positions) {
        getOrCreate(byValue, canonical(this.valueAt(position, path)), () => []).push(position)
      }
      return byValue
    })
    return groups.get(text) ?? []
  }

  /** The items whose value at `path` equals `wanted`, by `areNearlyEqual`. */
  nearlyEqualTo(path: Path, wanted: Json): ItemPool {
    this.matches ??= new Map()
    const key = typeof wanted === 'number' ? wanted : canonical(wanted)
    const byValue = getOrCreate(this.matches, path, () => new Map<number | string, ItemPool>())
    return getOrCreate(byValue, key, () => {
      if (typeof key === 'string') return new ItemPool(this.items, this.positionsOf(path, key))
      const { numbers, positions } = this.numericIndex(path)
      const start = bisect(numbers.length, (place) => (numbers[place] ?? 0) >= key - TOLERANCE)
      const end = bisect(numbers.length, (place) => (numbers[place] ?? 0) > key + TOLERANCE)
      return new ItemPool(this.items, positions.slice(start, end).sort(ascending))
    })
  }

  numericIndex(path: Path): NumericIndex {
    this.numericIndexes ??= new Map()
    return getOrCreate(this.numericIndexes, path, () => {
      const entries = this.positions.map((position) => ({ position, value: this.valueAt(position, path) }))
      const numeric = entries
        .filter((entry): entry is { position: number; value: number } => typeof entry.value === 'number')
        .sort((left, right) => left.value - right.value)
      return {
        positions: numeric.map(({ position }) => position),
        numbers: numeric.map(({ value }) => value),
        firstNonNumber: entries.find(({ value }) => typeof value !== 'number')?.value,
      }
    })
  }
}
