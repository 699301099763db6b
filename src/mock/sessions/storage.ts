/** Keeps the records and stubs of a server's mocks together within a share of the heap. */
import { heapLimit, MORE_HEAP } from '../../documents/heap.js'
import { Refusal } from '../reply.js'

const SHARE = 0.4
/** The text of a state file takes as much again, twice over, while it is written. */
const SHARE_IF_SAVED = 0.2

export class Storage {
  private readonly room: number
  private readonly scales: (() => number)[] = []
  /** No less than what is stored. Nothing reports what it lets go of, so this is put right only once it matters. */
  private bound = Infinity

  constructor({ isSaved = false } = {}) {
    this.room = heapLimit() * (isSaved ? SHARE_IF_SAVED : SHARE)
  }

  /** `weigh` tells how many bytes of heap one mock holds. */
  share(weigh: () => number): void {
    this.scales.push(weigh)
    this.bound = Infinity
  }

  /** Called before a write that adds this much. One that adds nothing always has room. */
  readonly reserve = (weight: number): void => {
    if (weight <= 0) return
    if (this.bound + weight > this.room) this.bound = this.scales.reduce((sum, weigh) => sum + weigh(), 0)
    if (this.bound + weight > this.room) {
      const cause = `Records and stubs would take more than their ${Math.round(this.room / 2 ** 20)} MB of the heap.`
      throw new Refusal('TOO_MANY_REQUESTS', `${cause} Delete some, or ${MORE_HEAP}.`, {
        headers: { 'retry-after': '60' },
      })
    }
    this.bound += weight
  }
}
