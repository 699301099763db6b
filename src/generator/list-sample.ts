/** Tells from some items of a long list what the others will come to, without the seconds that making them takes. */
import { jsonSize, STANDARD_ERRORS, UNSEEN_GROWTH, type Amount } from '../documents/forecast.js'
import type { Json } from '../documents/json.js'
import { remembered } from '../documents/remembered.js'
import type { Run } from './run.js'

/** The share of a limit from which lists are sampled. */
const SAMPLED_SHARE = 1 / 200
/** A body below both of these is soon made, so it is held to the limits exactly, and never sketched. */
const SKETCHED_SHARE = 1 / 20
const SKETCHED: Amount = { values: 50_000, size: 1_600_000 }

const FEWEST_ITEMS = 100
/** A sample grows until its mean is this sure, or until the body has taken this much work. */
const WANTED_ERROR = 0.02
const MOST_WORK: Amount = { values: 60_000, size: 6_000_000 }
/** Fewer items may all be alike by chance, and hide a rare large one. */
const ITEMS_TO_TRUST = 2000
/** A share of 14/n of the items goes unseen in a sample of n about once in a million times. */
const UNSEEN = 14
const STRIDES = 1000
const ALIKE: Amount = { values: 1, size: 1 }

/** What a sketch has counted and not made. */
export interface Unmade {
  readonly size: number
  /** By how much the counts may be too low. */
  readonly doubt: Readonly<Amount>
}

export const ALL_MADE: Unmade = { size: 0, doubt: { values: 0, size: 0 } }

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

  get isSure(): boolean {
    return this.count >= ITEMS_TO_TRUST && this.error <= WANTED_ERROR * this.mean
  }
}

const isWorthSketching = ({ values, work, characters, limits }: Run, rest: Amount): boolean =>
  Math.max(values, work) + rest.values > Math.max(SKETCHED.values, limits.responseValues * SKETCHED_SHARE) ||
  characters + rest.size > Math.max(SKETCHED.size, limits.responseSize * SKETCHED_SHARE)

/** The items of one list in a schema, or the entries of one map, which a body may hold many times. */
export class ListSample {
  private readonly values = new Series()
  private readonly sizes = new Series()

  private constructor(private readonly run: Run) {}

  /** Undefined while the body is small, and when it is being made for good. */
  static of(run: Run, list: object): ListSample | undefined {
    const { maySketch, work, characters, limits } = run
    const isLarge = work > limits.responseValues * SAMPLED_SHARE || characters > limits.responseSize * SAMPLED_SHARE
    if (!maySketch || !isLarge) return undefined
    return remembered((run.samples ??= new Map<object, ListSample>()), list, () => new ListSample(run))
  }

  get isEnough(): boolean {
    const { run, values, sizes } = this
    const isWeary = run.work > MOST_WORK.values || run.characters - run.unmade.size > MOST_WORK.size
    return isWeary ? values.count >= FEWEST_ITEMS : values.isSure && sizes.isSure
  }

  /** Refuses a body that is sure to have no room for this many more items. A few may be small by chance. */
  expect(items: number): void {
    const { run, values, sizes } = this
    if (Math.min(items, values.count) >= FEWEST_ITEMS) run.expect(items * values.leastMean, items * sizes.leastMean)
  }

  /**
   * Once the sample is enough. True when this many more items have been counted, and are to be left out.
   * `weight` is what they come to beside those of the sample.
   */
  skips(items: number, weight: Amount = ALIKE): boolean {
    const { run, values, sizes } = this
    const [forValues, forSize] = [items * weight.values, items * weight.size]
    const rest = { values: forValues * values.mean, size: forSize * sizes.mean }
    if (!isWorthSketching(run, rest)) return false
    const { size, doubt } = run.unmade
    run.values += rest.values
    run.characters += rest.size
    run.unmade = {
      size: size + rest.size,
      doubt: { values: doubt.values + forValues * values.doubt, size: doubt.size + forSize * sizes.doubt },
    }
    return true
  }

  /** The result takes the item that is made next, and its key in a map. Undefined when no more are needed. */
  watch(): ((item: Json, key?: string) => void) | undefined {
    if (this.isEnough) return undefined
    const { run } = this
    const { values, unmade: before } = run
    return (item, key) => {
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

const valuesIn = (value: Json): number =>
  typeof value === 'object' && value !== null
    ? Object.values(value).reduce<number>((sum, member) => sum + valuesIn(member), 1)
    : 1

/** Items that were sent or stored need not be alike. This is how those from `index` on compare with those before. */
export function weightOfRest(items: readonly Json[], index: number): Amount {
  const mean = (measure: (item: Json) => number, from: number, to: number): number => {
    const steps = Math.min(STRIDES, to - from)
    let sum = 0
    for (let step = 0; step < steps; step++)
      sum += measure(items[from + Math.floor((step * (to - from)) / steps)] ?? null)
    return sum / steps
  }
  const ratio = (measure: (item: Json) => number): number =>
    mean(measure, index, items.length) / mean(measure, 0, index)
  return { values: ratio(valuesIn), size: ratio(jsonSize) }
}
