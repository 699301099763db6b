/** Counts the values and bytes of one document while it is made, and stops it at the limits. */
import { getHeapStatistics } from 'node:v8'
import { MORE_HEAP } from '../core/heap.js'
import { LimitError } from '../core/limits.js'
import { NOTHING, type Amount } from '../core/size.js'
import type { Compilation, TemplateLocation } from './location.js'

const HEAP_SIZE = getHeapStatistics().heap_size_limit

/** A rule of thumb for a document that is not held to the response limits, since an error is better than a crash. */
const FITS_IN_MEMORY: Amount = { values: HEAP_SIZE / 80, size: HEAP_SIZE / 4 }

/**
 * What the retries of `uniqueBy` may throw away in one document: this much, and `RETRY_FACTOR` times what it keeps.
 * The allowance decides how long a list gets, and so must not depend on the limits.
 */
const RETRY_ALLOWANCE: Amount = { values: 1_000_000, size: 32 * 1024 * 1024 }
/** A list that takes nearly every value that there is throws away about six items for each that it keeps. */
const RETRY_FACTOR = 10

export class Budget {
  private readonly kept = { ...NOTHING }
  /** Bindings and the like take time but no room in the document, so they are held to the limits apart. */
  private readonly discarded = { ...NOTHING }
  private readonly retried = { ...NOTHING }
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
    const { values, size } = this.takeBack(mark)
    // Where memory is the only bound, a discarded value costs nothing.
    if (!this.isBounded) return
    this.discarded.values += values
    this.discarded.size += size
    this.check(this.discarded, 0, 0, location)
  }

  /** Takes back the duplicate item that was made since `mark`, and says whether the allowance has room for another. */
  mayRetryFrom(mark: Amount): boolean {
    const duplicate = this.takeBack(mark)
    this.retried.values += duplicate.values
    this.retried.size += duplicate.size
    const isWithin = (unit: keyof Amount): boolean =>
      this.retried[unit] <= RETRY_ALLOWANCE[unit] + RETRY_FACTOR * this.kept[unit]
    return isWithin('values') && isWithin('size')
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

  private takeBack(mark: Amount): Amount {
    const made = { values: this.current.values - mark.values, size: this.current.size - mark.size }
    Object.assign(this.current, mark)
    return made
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
