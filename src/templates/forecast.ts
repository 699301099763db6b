/** Tells when what is still to be made has no real chance of fitting, without the seconds that making it would take. */
import type { Amount, Outlook, Range, Scale } from './outlook.js'
import { remembered } from '../documents/remembered.js'

/** What goes into the document, and what is made and then left out of it. */
export const MEASURES = ['values', 'size', 'discardedValues', 'discardedSize'] as const
export type Measure = (typeof MEASURES)[number]
export type Meter = Record<Measure, number>

/** Each bound below is wrong with a chance of at most exp(-30), which is one in ten million million. */
const CERTAINTY = 30
/** Any rate gives a true bound. These, over the room that is left, come near the best one. */
const RATES = Array.from({ length: 12 }, (_, step) => CERTAINTY * 1.2 * 2.5 ** step)

/** The sizes, in one measure, of items that were drawn alike and independently. */
class Sizes {
  private count = 0
  private sum = 0
  private squares = 0
  private largest = 0

  add(size: number): void {
    this.count++
    this.sum += size
    this.squares += size * size
    if (size > this.largest) this.largest = size
  }

  weight(rate: number): number {
    const { count, largest } = this
    if (largest === 0) return 0
    const mean = this.sum / count
    const variance = Math.max(0, this.squares / count - mean * mean)
    // The empirical Bernstein bound, which holds for any distribution of sizes, as none is negative.
    const leastMean = mean - 2 * Math.sqrt((variance * CERTAINTY) / count) - (2 * CERTAINTY * mean) / count
    // Of all sizes with that mean, those that are either nothing or the largest weigh least.
    return leastMean <= 0 ? 0 : -Math.log1p((leastMean / largest) * Math.expm1(-rate * largest))
  }
}

/** What the items of one list in the template have come to. */
class Sample {
  readonly values = new Sizes()
  readonly size = new Sizes()
  readonly discardedValues = new Sizes()
  readonly discardedSize = new Sizes()

  add(before: Meter, after: Meter): void {
    this.values.add(after.values - before.values)
    this.size.add(after.size - before.size)
    this.discardedValues.add(after.discardedValues - before.discardedValues)
    this.discardedSize.add(after.discardedSize - before.discardedSize)
  }
}

export class Forecast {
  /** What each list and object that is under way has still to make, outermost first. */
  readonly ahead: Outlook[] = []
  readonly counts = new Map<object, Range>()
  /** The share of a limit at which to look ahead again. A small document never pays for a look. */
  nextLook = 1 / 500

  private readonly samples = new Map<object, Sample>()

  sampleOf(list: object): Sample {
    return remembered(this.samples, list, () => new Sample())
  }

  overflows(measure: Measure, room: number): boolean {
    for (const perRoom of RATES) {
      const rate = perRoom / (room + 1)
      const scale: Scale = {
        weigh: (amount: Amount) => (measure === 'values' || measure === 'size' ? rate * amount[measure] : 0),
        seen: (list) => this.samples.get(list)?.[measure].weight(rate) ?? 0,
        countOf: (list) => this.counts.get(list),
      }
      const excess = this.ahead.reduce((weight, outlook) => weight + outlook(scale), 0) - rate * room
      if (excess > CERTAINTY) return true
      // A weight grows no faster than the rate, so no higher rate will do better.
      if (excess <= 0) break
    }
    return false
  }
}
