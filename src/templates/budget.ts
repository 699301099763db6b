/** Counts what one document is made of, and stops it at the limits. */
import { getHeapStatistics } from 'node:v8'
import { MORE_HEAP } from '../core/heap.js'
import { LimitError } from '../core/limits.js'
import { NOTHING, type Amount } from '../core/size.js'
import type { Compilation, TemplateLocation } from './location.js'
import type { Sketch } from './sketch.js'

const HEAP_BYTES_PER_VALUE = 80

let memory: Amount | undefined

/** Without limits, a document still has to fit in memory, and an error is better than a crash. */
function whatFitsInMemory(): Amount {
  const heap = getHeapStatistics().heap_size_limit
  return { values: heap / HEAP_BYTES_PER_VALUE, size: heap / 4 }
}

export class Budget {
  private readonly spent = { ...NOTHING }
  /** What was made and then left out of the document. It has an allowance of its own. */
  private readonly discarded = { ...NOTHING }
  /** The most that has been spent or expected so far. */
  private readonly peak = { ...NOTHING }
  private most: Amount
  private sketch?: Sketch
  private readonly isBounded: boolean

  constructor(private readonly compilation: Compilation) {
    const { responseValues: values, responseSize: size } = compilation.limits
    this.isBounded = compilation.options.bounded === true
    this.most = this.isBounded ? { values, size } : (memory ??= whatFitsInMemory())
  }

  /** Goes on as the budget of a sketch, which says nothing certain of a document below `floor`. */
  countSketch(sketch: Sketch, floor: Amount): void {
    const { values, size } = this.most
    this.sketch = sketch
    this.most = { values: Math.max(values, floor.values), size: Math.max(size, floor.size) }
  }

  /** Whether the work on this document is known to pass an amount. The limits have no say in it. */
  passes({ values, size }: Amount): boolean {
    const { peak, discarded } = this
    return peak.values + discarded.values > values || peak.size + discarded.size > size
  }

  /** Refuses now what would not fit later. */
  expect(moreValues: number, moreSize: number, site: TemplateLocation): void {
    const { spent, peak, most } = this
    const values = spent.values + moreValues
    const size = spent.size + moreSize
    if (values > peak.values) peak.values = values
    if (size > peak.size) peak.size = size
    if (values > most.values || size > most.size) this.refuseExcess({ values, size }, 'The generated document', site)
  }

  spend(values: number, size: number, site: TemplateLocation): void {
    this.spent.values += values
    this.spent.size += size
    this.expect(0, 0, site)
  }

  mark(): Amount {
    return { values: this.spent.values, size: this.spent.size }
  }

  /** Takes back what was spent since `mark` on a value that is made again. */
  retryFrom(mark: Amount, site: TemplateLocation): void {
    this.takeBackTo(mark)
    this.checkDiscarded(site)
  }

  /** The same, where doing without the value is an answer too. False once the retries have used up their allowance. */
  mayRetryFrom(mark: Amount): boolean {
    const { discarded, most } = this
    this.takeBackTo(mark)
    return !this.isBounded || (discarded.values <= most.values && discarded.size <= most.size)
  }

  /** Makes a value that the template needs, and that is not itself output. It takes none of the document's room. */
  aside<T>(site: TemplateLocation, work: () => T): T {
    const { spent } = this
    const { values, size } = spent
    spent.values = spent.size = 0
    const result = work()
    this.takeBackTo(NOTHING)
    this.checkDiscarded(site)
    spent.values = values
    spent.size = size
    return result
  }

  private takeBackTo({ values, size }: Amount): void {
    const { spent, discarded } = this
    discarded.values += spent.values - values
    discarded.size += spent.size - size
    spent.values = values
    spent.size = size
  }

  private checkDiscarded(site: TemplateLocation): void {
    if (this.isBounded) this.refuseExcess(this.discarded, 'What is generated and then left out of the document', site)
  }

  private refuseExcess({ values, size }: Amount, subject: string, site: TemplateLocation): void {
    const { most } = this
    const hasTooMany = values > most.values
    if (!hasTooMany && (size <= most.size || size * (1 - (this.sketch?.doubt ?? 0)) <= most.size)) return
    const limit = hasTooMany ? 'responseValues' : 'responseSize'
    if (this.isBounded) throw new LimitError(limit, this.compilation.limits, subject, site.place)
    throw site.error(`${subject} would not fit in memory.`, `Ask for less at a time, or ${MORE_HEAP}.`)
  }
}
