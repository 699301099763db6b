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
