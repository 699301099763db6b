/** Stops a server's records and stubs short of filling the heap. It measures, since equal JSON can differ tenfold there. */
import { heapLimit, liveHeap, MORE_HEAP, usedHeap } from '../../core/heap.js'
import { Refusal } from '../../core/reply.js'
import type { Room } from '../../state/store.js'

/** Of what was free before the first write. The rest is for reading and answering a large request. */
const SHARE = 0.5
/** Garbage may add this much before it is worth a collection to tell it from data. */
const SLACK = 0.1
/** A client that goes on writing to a full heap gets this share of the time spent on collections, at most. */
const MEASURING_SHARE = 0.1

export class Storage implements Room {
  /** The least that the heap has been seen to hold, which is the documents and the program. */
  private floor = Infinity
  private isFull = false
  private trustedUntil = 0

  /** `passing` tells how many more bytes a write takes for a moment. */
  constructor(private readonly passing: () => number = () => 0) {}

  require(): void {
    const used = usedHeap()
    this.floor = Math.min(this.floor, used)
    const isPast = (taken: number, share: number): boolean =>
      taken + this.passing() > this.floor + (heapLimit() - this.floor) * share
    if (!isPast(used, this.isFull ? SHARE : SHARE + SLACK)) return void (this.isFull = false)
    const startedAt = performance.now()
    if (!this.isFull || startedAt >= this.trustedUntil) {
      const live = liveHeap()
      this.floor = Math.min(this.floor, live)
      this.isFull = isPast(live, SHARE)
      this.trustedUntil = startedAt + (performance.now() - startedAt) / MEASURING_SHARE
    }
    if (!this.isFull) return
    const detail = `The heap has no room for more records or stubs. Reset a session, or ${MORE_HEAP}.`
    throw new Refusal('TOO_MANY_REQUESTS', detail, { headers: { 'retry-after': '60' } })
  }

  noteRemoval(): void {
    this.trustedUntil = 0
  }
}
