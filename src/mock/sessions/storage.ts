/** Keeps the records and stubs of all of a mock's sessions within a share of the heap. */
import { heapLimit, MORE_HEAP } from '../../documents/heap.js'
import { Refusal } from '../reply.js'

const SHARE = 0.4
/** The text of a state file takes as much again, twice over, while it is written. */
const SHARE_IF_SAVED = 0.2

export class Storage {
  private readonly room: number
  /** No less than what is stored. Nothing reports what it lets go of, so this is put right only once it matters. */
  private bound = Infinity

  constructor(
    private readonly weighAll: () => number,
    isSaved: boolean,
  ) {
    this.room = heapLimit() * (isSaved ? SHARE_IF_SAVED : SHARE)
  }

  /** Called before a write that adds this much. One that adds nothing always has room. */
  readonly reserve = (weight: number): void => {
    if (weight <= 0) return
    if (this.bound + weight > this.room) this.bound = this.weighAll()
    if (this.bound + weight > this.room) {
      const cause = `The records and stubs of this mock would take more than ${Math.round(this.room / 2 ** 20)} MB of its heap.`
      throw new Refusal('TOO_MANY_REQUESTS', `${cause} Delete some, or ${MORE_HEAP}.`, {
        headers: { 'retry-after': '60' },
      })
    }
    this.bound += weight
  }
}
