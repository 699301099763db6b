/** Counts the values and bytes of one document while it is made, and stops it at the limits. */
import { getHeapStatistics } from 'node:v8'
import { MORE_HEAP } from '../core/heap.js'
import { LimitError } from '../core/limits.js'
import { NOTHING, type Amount } from '../core/size.js'
import type { Compilation, TemplateLocation } from './location.js'

const HEAP_SIZE = getHeapStatistics().heap_size_limit

/** A rule of thumb for a document that is not held to the response limits, since an error is better than a crash. */
const FITS_IN_MEMORY: Amount = { values: HEAP_SIZE / 80, size: HEAP_SIZE / 4 }

export class Budget {
  private readonly kept = { ...NOTHING }
  /** Bindings, retries and the like take time but no room in the document, so they are held to the limits apart. */
  private readonly discarded = { ...NOTHING }
  /** The total that new values are added to. */
  private current = this.kept
  private readonly most: Amount
  private readonly isBounded: boolean

  constructor(private readonly compilation: Compilation) {
    const { responseValues: values, responseSize: size } = compilation.limits
    this.isBounded = compilation.options.bounded === true
    this.most = this.isBounded ? { values, size } : FITS_IN_MEMORY
  }

  /** Refuses, before they are made, values that would not fit. */
  ensureRoom(values: number, size: number, location: TemplateLocation): void {
    this.check(this.current, values, size, location)
  }

  spend(values: number, size: number, location: TemplateLocation): void {
    this.current.values += values
    this.current.size += size
    this.check(this.current, 0, 0, location)
  }

  mark(): Amount {
    return { values: this.current.values, size: this.current.size }
  }

  /** Counts all that was made since `mark` as left out of the document. */
  discardSince(mark: Amount, location: TemplateLocation): void {
    const { current, discarded } = this
    const values = current.values - mark.values
    const size = current.size - mark.size
    current.values = mark.values
    current.size = mark.size
    // Where memory is the only bound, a discarded value costs nothing.
    if (!this.isBounded) return
    discarded.values += values
    discarded.size += size
    this.check(discarded, 0, 0, location)
  }

  /** Makes a value that the template needs, and that is not itself output. */
  discarding<T>(location: TemplateLocation, work: () => T): T {
    const outer = this.current
    this.current = this.discarded
    const mark = this.mark()
    const result = work()
    this.discardSince(mark, location)
    this.current = outer
    return result
  }

  private check(total: Amount, moreValues: number, moreSize: number, location: TemplateLocation): void {
    const hasTooMany = total.values + moreValues > this.most.values
    if (!hasTooMany && total.size + moreSize <= this.most.size) return
    const subject =
      total === this.kept ? 'The generated document' : 'What is generated and then left out of the document'
    const limit = hasTooMany ? 'responseValues' : 'responseSize'
    if (this.isBounded) throw new LimitError(limit, this.compilation.limits, subject, location.place)
    throw location.error(`${subject} would not fit in memory.`, `Ask for less at a time, or ${MORE_HEAP}.`)
  }
}
