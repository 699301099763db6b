/** Counts what one document is made of, and stops it at the limits. */
import { getHeapStatistics } from 'node:v8'
import { LimitError } from '../documents/limits.js'
import type { Compilation, Site } from './site.js'

/** A number of JSON values, and about how many bytes they take as text. */
export interface Amount {
  values: number
  size: number
}

const HEAP_BYTES_PER_VALUE = 80
/** A list's first elements vouch for the rest only when they point this many times past a limit. */
const FORECAST_MARGIN = 8
const FORECAST_SAMPLE = 9
const FORECAST_LONGEST_SAMPLE = 600

const median = (numbers: number[]): number => numbers.sort((left, right) => left - right)[numbers.length >> 1] ?? 0

let memory: Amount | undefined

/** Without limits, a document still has to fit in memory, and an error is better than a crash. */
function whatFitsInMemory(): Amount {
  const heap = getHeapStatistics().heap_size_limit
  return { values: heap / HEAP_BYTES_PER_VALUE, size: heap / 4 }
}

export class Budget {
  private values = 0
  private size = 0
  private readonly discarded: Amount = { values: 0, size: 0 }
  private readonly most: Amount

  constructor(private readonly compilation: Compilation) {
    const { responseValues: values, responseSize: size } = compilation.limits
    this.most = compilation.options.bounded ? { values, size } : (memory ??= whatFitsInMemory())
  }

  get spent(): Amount {
    return { values: this.values, size: this.size }
  }

  /** Refuses now what would not fit later. */
  expect(values: number, size: number, site: Site): void {
    this.check(this.values + values, this.size + size, site, 'The generated document')
  }

  spend(values: number, size: number, site: Site): void {
    this.values += values
    this.size += size
    this.expect(0, 0, site)
  }

  /**
   * For a list whose elements have sizes that show only as they are made: the result is to be called after each one.
   * It refuses a list that is heading far past the limits, without the seconds that it would take to get there.
   */
  forecast(count: number, site: Site): (() => void) | undefined {
    if (!this.compilation.options.bounded || count < FORECAST_SAMPLE * FORECAST_MARGIN) return undefined
    const costs: Amount[] = []
    let [last, sample] = [this.spent, FORECAST_SAMPLE]
    return () => {
      if (sample > FORECAST_LONGEST_SAMPLE) return
      costs.push({ values: this.values - last.values, size: this.size - last.size })
      last = this.spent
      if (costs.length < sample) return
      sample *= 2
      const ahead = (measure: keyof Amount): number =>
        (median(costs.map((cost) => cost[measure])) * (count - costs.length)) / FORECAST_MARGIN
      this.check(ahead('values'), ahead('size'), site, 'Going by its first items, the generated document')
    }
  }

  /** Takes back what was spent since `mark` on values that are not output. They have an allowance of their own. */
  discardSince(mark: Amount, site: Site): void {
    const { discarded } = this
    discarded.values += this.values - mark.values
    discarded.size += this.size - mark.size
    this.values = mark.values
    this.size = mark.size
    if (this.compilation.options.bounded) {
      this.check(discarded.values, discarded.size, site, 'What is generated and then left out of the document')
    }
  }

  private check(values: number, size: number, site: Site, subject: string): void {
    if (values <= this.most.values && size <= this.most.size) return
    const { options, limits } = this.compilation
    const limit = values > this.most.values ? 'responseValues' : 'responseSize'
    if (options.bounded) throw new LimitError(limit, limits, subject, site.place)
    const remedy = 'Ask for less at a time, or give Node more with NODE_OPTIONS=--max-old-space-size=<MB>.'
    throw site.error(`${subject} would not fit in memory.`, remedy)
  }
}
