/** Keeps the replies that say they are repeatable, so that the same request need not be answered anew. */
import { LRUCache } from 'lru-cache'
import { getOrCreate } from '../core/get-or-create.js'
import type { Reply } from '../core/reply.js'
import type { HttpRequest } from '../core/request.js'

const CACHE_SIZE = 8 * 1024 * 1024
const LARGEST_ENTRY = 512 * 1024
/** Bytes that an entry takes besides its text. */
const ENTRY_OVERHEAD = 1000

/** A body may be a view of a much larger buffer, which a copy lets go. */
function ownCopy(body: Buffer): Buffer {
  if (body.length === body.buffer.byteLength) return body
  const copy = Buffer.allocUnsafeSlow(body.length)
  body.copy(copy)
  return copy
}

/** One for a whole server. A host keeps what its journal needs beside each reply, hence `Kept`. */
export class ReplyCache<Kept extends Reply = Reply> {
  private readonly replies = new LRUCache<string, Kept>({ maxSize: CACHE_SIZE, maxEntrySize: LARGEST_ENTRY })
  private readonly ownerIds = new WeakMap<object, number>()
  private lastOwnerId = 0

  /** `owner` is the mock or the branch that answers. Each is a new object whenever its answers may change. */
  async getOrMake(owner: object, request: HttpRequest, make: () => Promise<Kept>): Promise<Kept> {
    if (request.body) return make()
    // The key is the whole request, since any header may decide the answer, and credentials above all.
    const key = getOrCreate(this.ownerIds, owner, () => ++this.lastOwnerId) + JSON.stringify(request)
    const known = this.replies.get(key)
    if (known) return known
    const reply = await make()
    const { body, ...rest } = reply
    if (reply.isRepeatable && (body?.length ?? 0) < LARGEST_ENTRY) {
      const size = ENTRY_OVERHEAD + key.length + JSON.stringify(rest).length + (body?.length ?? 0)
      this.replies.set(key, { ...reply, body: body && ownCopy(body) }, { size })
    }
    return reply
  }
}
