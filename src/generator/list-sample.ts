/** Tells from some items of a long list what the others will come to, without the seconds that making them takes. */
import { getOrCreate } from '../core/get-or-create.js'
import type { Json } from '../core/json.js'
import { jsonSize, NOTHING, type Amount } from '../core/size.js'
import { STANDARD_ERRORS, UNSEEN_GROWTH } from '../documents/forecast.js'
import type { Plan } from './plan.js'
import type { Run } from './run.js'

/** The share of a limit from which lists are sampled. */
const SAMPLED_SHARE = 1 / 200
/** A body below both of these is soon made, so it is held to the limits exactly, and never sketched. */
const SKETCHED_SHARE = 1 / 20
const SKETCHED: Amount = { values: 50_000, size: 1_600_000 }

const FEWEST_ITEMS = 100
/** Heavy items may have used up the work before there are that many. So few will do if they are much alike. */
const [FEWEST_HEAVY_ITEMS, ERROR_OF_FEW] = [10, 0.05]
/** A sample grows until its mean is this sure, or until the body has taken this much work. */
const WANTED_ERROR = 0.02
const MOST_WORK: Amount = { values: 60_000, size: 6_000_000 }
const CAREFUL_SHARE = 1 / 3
/** Fewer items may all be alike by chance, and hide a rare large one. */
const ITEMS_TO_TRUST = 2000
/** A share of 14/n of the items goes unseen in a sample of n about once in a million times. */
const UNSEEN = 14

/** What a sketch has counted and not made. */
export interface Unmade {
  readonly size: number
  /** By how much the counts may be too low. */
  readonly doubt: Readonly<Amount>
}

export const ALL_MADE: Unmade = { size: 0, doubt: NOTHING }

class Series {
  count = 0
  private sum = 0
  private squares = 0
  private doubts = 0

  /** `doubt` is that of the lists within the item. */
  add(amount: number, doubt: number): void {
    this.count++
    this.sum += amount
    this.squares += amount * amount
    this.doubts += doubt
  }

  get mean(): number {
    return this.sum / this.count
  }

  get error(): number {
    const { count, mean } = this
    return STANDARD_ERRORS * Math.sqrt(Math.max(0, this.squares / count - mean * mean) / count)
  }

  get doubt(): number {
    return this.error + this.doubts / this.count
  }

  /** What the mean is all but sure to reach, even if there are rare items of no size at all. */
  get leastMean(): number {
    return Math.max(0, this.mean * Math.exp(-UNSEEN / this.count) - this.doubt)
  }

  isSure(items: number, error: number): boolean {
    return this.count >= items && this.error <= error * this.mean
  }
}

const isWorthSketching = ({ values, work, characters, limits }: Run, rest: Amount): boolean =>
  Math.max(values, work) + rest.values > Math.max(SKETCHED.values, limits.responseValues * SKETCHED_SHARE) ||
  characters + rest.size > Math.max(SKETCHED.size, limits.responseSize * SKETCHED_SHARE)

/** Counts the rest of a list into a sketch. False, with nothing counted, where the body is soon made. */
export function countUnmade(run: Run, rest: Amount, doubtOfRest: Amount): boolean {
  if (!isWorthSketching(run, rest)) return false
  const { size, doubt } = run.unmade
  run.values += rest.values
  run.characters += rest.size
  run.unmade = {
    size: size + rest.size,
    doubt: { values: doubt.values + doubtOfRest.values, size: doubt.size + doubtOfRest.size },
  }
  return true
}

/** The items of one list in a schema, or the entries of one map, which a body may hold many times. */
export class ListSample {
  private readonly values = new Series()
  private readonly sizes = new Series()
  private longestCutShort?: number

  private constructor(private readonly run: Run) {}

  /** Undefined while the body is small, and when it is being made for good. */
  static of(run: Run, list: object): ListSample | undefined {
    const { maySketch, work, characters, limits } = run
    const isLarge = work > limits.responseValues * SAMPLED_SHARE || characters > limits.responseSize * SAMPLED_SHARE
    if (!maySketch || !isLarge) return undefined
    const byDepth = getOrCreate((run.samples ??= new Map<object, ListSample[]>()), list, () => [])
    return (byDepth[run.depth] ??= new ListSample(run))
  }

  get isEnough(): boolean {
    const { run, values, sizes } = this
    const spent = Math.max(run.work / MOST_WORK.values, (run.characters - run.unmade.size) / MOST_WORK.size)
    // A flawed sketch is made again, carefully, and the two must share the time.
    const isWeary = run.isFlawed || spent > (run.careful ? CAREFUL_SHARE : 1)
    if (isWeary && values.count >= FEWEST_ITEMS) return true
    const [items, error] = isWeary ? [FEWEST_HEAVY_ITEMS, ERROR_OF_FEW] : [ITEMS_TO_TRUST, WANTED_ERROR]
    return values.isSure(items, error) && sizes.isSure(items, error)
  }

  /** Refuses a body that is sure to have no room for this many more items. A few may be small by chance. */
  expect(items: number): void {
    const { run, values, sizes } = this
    if (Math.min(items, values.count) >= FEWEST_ITEMS) run.expect(items * values.leastMean, items * sizes.leastMean)
  }

  /** Such a list has ended at this length, for want of new items. */
  noteEnd(length: number): void {
    this.longestCutShort = Math.max(length, this.longestCutShort ?? 0)
  }

  /** The length at which new items are likely to run out, when the first `made` took this many `repeats` to find. */
  reach(made: number, repeats: number): number {
    return this.longestCutShort ?? (repeats === 0 ? Infinity : (made * made) / (2 * repeats))
  }

  /** Once the sample is enough. True when this many more items have been counted, and are to be left out. */
  skips(items: number): boolean {
    const { run, values, sizes } = this
    const rest = { values: items * values.mean, size: items * sizes.mean }
    return items > 0 && countUnmade(run, rest, { values: items * values.doubt, size: items * sizes.doubt })
  }

  /** The result takes the item that is made next, and its key in a map. Undefined when no more are needed. */
  watch(): ((item: Json, plan: Plan, key?: string) => void) | undefined {
    if (this.isEnough) return undefined
    const { run } = this
    const { values, unmade: before } = run
    return (item, plan, key) => {
      if (!run.careful && run.unmade === before) run.isFlawed ||= !plan.accepts(item)
      const { size, doubt } = run.unmade
      const punctuation = key === undefined ? 1 : jsonSize(key) + 2
      this.values.add(run.values - values, doubt.values - before.doubt.values)
      this.sizes.add(jsonSize(item) + punctuation + size - before.size, doubt.size - before.doubt.size)
    }
  }
}

/** The most that the body of a finished sketch may come to as JSON. */
export function forecastOf(sketch: Json, { values, unmade: { size, doubt } }: Run): Amount {
  return { values: Math.round(values + doubt.values), size: jsonSize(sketch) + size * UNSEEN_GROWTH + doubt.size }
}
