/** Counts what one document is made of, and stops it at the limits. */
import { getHeapStatistics } from 'node:v8'
import { LimitError } from '../documents/limits.js'
import { Forecast, MEASURES, type Measure, type Meter } from './forecast.js'
import type { Amount, Outlook, Sized } from './outlook.js'
import { scalarSize } from './sizes.js'
import type { Compilation, Site } from './site.js'

const HEAP_BYTES_PER_VALUE = 80
/** How much a document grows between one look ahead and the next. */
const GROWTH_BETWEEN_LOOKS = 1.25
/** A list that is sure to take this share of a limit gets a look ahead before its first item. */
const LARGE_SHARE = 1 / 100

let memory: Amount | undefined

/** Without limits, a document still has to fit in memory, and an error is better than a crash. */
function whatFitsInMemory(): Amount {
  const heap = getHeapStatistics().heap_size_limit
  return { values: heap / HEAP_BYTES_PER_VALUE, size: heap / 4 }
}

const emptyMeter = (): Meter => ({ values: 0, size: 0, discardedValues: 0, discardedSize: 0 })
const countsValues = (measure: Measure): boolean => measure === 'values' || measure === 'discardedValues'

/** Where the budget stood, so that what has been spent since can be taken back. */
export interface Mark extends Amount {
  typicalValues: number
  typicalSize: number
}

function discard(meter: Meter, values: number, size: number): void {
  meter.discardedValues += meter.values - values
  meter.discardedSize += meter.size - size
  meter.values = values
  meter.size = size
}

export class Budget {
  /** Undefined for a document that is not held to the limits. */
  forecast?: Forecast

  private readonly spent = emptyMeter()
  /** The same, without the values that say nothing about those to come. */
  private typical = emptyMeter()
  private readonly most: Amount
  private forecastAside?: Forecast

  constructor(private readonly compilation: Compilation) {
    const { responseValues: values, responseSize: size } = compilation.limits
    this.most = compilation.options.bounded ? { values, size } : (memory ??= whatFitsInMemory())
    if (compilation.options.bounded) this.forecast = new Forecast()
  }

  /** Refuses now what would not fit later. */
  expect(values: number, size: number, site: Site): void {
    const { spent, most } = this
    if (spent.values + values > most.values) throw this.refusal('values', site)
    if (spent.size + size > most.size) throw this.refusal('size', site)
  }

  /** The same, for what is about to be made, and with a look at all that is to follow it. */
  expectAll({ least, outlook }: Sized, site: Site): void {
    this.expect(least.values, least.size, site)
    if (outlook) this.followedBy(outlook, () => this.lookAhead(site, least))
  }

  spend(values: number, size: number, site: Site): void {
    const { spent, typical } = this
    spent.values += values
    spent.size += size
    typical.values += values
    typical.size += size
    this.expect(0, 0, site)
  }

  mark(): Mark {
    const { spent, typical } = this
    return { values: spent.values, size: spent.size, typicalValues: typical.values, typicalSize: typical.size }
  }

  /** Takes back what was spent since `mark` on values that are not output. They have an allowance of their own. */
  discardSince(mark: Mark, site: Site): void {
    const { spent, most } = this
    discard(spent, mark.values, mark.size)
    discard(this.typical, mark.typicalValues, mark.typicalSize)
    if (!this.forecast) return
    if (spent.discardedValues > most.values) throw this.refusal('discardedValues', site)
    if (spent.discardedSize > most.size) throw this.refusal('discardedSize', site)
  }

  /** Makes a value that the template needs, and that is not itself output. */
  aside<T>(site: Site, work: () => T): T {
    const { spent, forecast } = this
    const { values, size } = spent
    if (forecast) {
      // It takes none of the document's room, and none of the document follows it.
      spent.values = spent.size = 0
      this.forecast = this.forecastAside ??= new Forecast()
    }
    const mark = this.mark()
    const result = work()
    this.discardSince(mark, site)
    spent.values = values
    spent.size = size
    this.forecast = forecast
    return result
  }

  /** Makes a value that depends on its turn or on a plugin. Forecasts go by its `least` alone. */
  atypically<T>(least: Amount, work: () => T): T {
    if (!this.forecast) return work()
    const typical = this.readTypical()
    const result = work()
    typical.values += least.values
    typical.size += least.size
    this.typical = typical
    return result
  }

  /** Keeps such a piece of text out of forecasts, where the rest of its string is typical. */
  disregard(text: string): void {
    this.typical.size -= scalarSize(text) - 2
  }

  readTypical(): Meter {
    const { values, size, discardedValues, discardedSize } = this.typical
    return { values, size, discardedValues, discardedSize }
  }

  /** Does work that `rest` is sure to follow. */
  followedBy<T>(rest: Outlook, work: () => T): T {
    this.forecast?.ahead.push(rest)
    const result = work()
    this.forecast?.ahead.pop()
    return result
  }

  /** Now and then, refuses a document that is all but sure to pass a limit. `coming` is about to be made. */
  lookAhead(site: Site, coming?: Amount): void {
    const { forecast, spent, most } = this
    if (!forecast) return
    const share = this.shareOf(Math.max(spent.values, spent.discardedValues), Math.max(spent.size, spent.discardedSize))
    if (share < forecast.nextLook && !(coming && this.shareOf(coming.values, coming.size) > LARGE_SHARE)) return
    forecast.nextLook = Math.max(forecast.nextLook, share * GROWTH_BETWEEN_LOOKS)
    for (const measure of MEASURES) {
      const room = (countsValues(measure) ? most.values : most.size) - spent[measure]
      if (forecast.overflows(measure, room)) throw this.refusal(measure, site)
    }
  }

  private shareOf(values: number, size: number): number {
    return Math.max(values / this.most.values, size / this.most.size)
  }

  private refusal(measure: Measure, site: Site): Error {
    const { options, limits } = this.compilation
    const subject = measure.startsWith('discarded')
      ? 'What is generated and then left out of the document'
      : 'The generated document'
    const limit = countsValues(measure) ? 'responseValues' : 'responseSize'
    if (options.bounded) return new LimitError(limit, limits, subject, site.place)
    const remedy = 'Ask for less at a time, or give Node more with NODE_OPTIONS=--max-old-space-size=<MB>.'
    return site.error(`${subject} would not fit in memory.`, remedy)
  }
}
