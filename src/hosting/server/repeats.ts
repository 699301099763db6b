/** Answers that the same request would get again, so that it need not go to a runner. */
import { LRUCache } from 'lru-cache'
import { getOrCreate } from '../../core/get-or-create.js'
import type { HttpRequest } from '../../core/request.js'
import type { Branch } from '../branch.js'
import type { Answered } from '../runner/tasks.js'

const CACHE_SIZE = 8 * 1024 * 1024
const LARGEST_ENTRY = 128 * 1024

export class Repeats {
  private readonly answers = new LRUCache<string, Answered>({ maxSize: CACHE_SIZE, maxEntrySize: LARGEST_ENTRY })
  /** Any change to a branch, or to its stubs, makes a new object of it. */
  private readonly editions = new WeakMap<Branch, number>()
  private lastEdition = 0

  async answer(branch: Branch, request: HttpRequest, make: () => Promise<Answered>): Promise<Answered> {
    if (request.body || branch.settings.dynamic || branch.settings.stateful) return make()
    const edition = getOrCreate(this.editions, branch, () => ++this.lastEdition)
    // All of the request, since a description may read any header.
    const key = `${edition} ${JSON.stringify(request)}`
    const known = this.answers.get(key)
    if (known) return known
    const answered = await make()
    const { body, ...reply } = answered.reply
    if (!answered.isRepeatable || (body?.length ?? 0) > LARGEST_ENTRY) return answered
    const size = 500 + key.length + JSON.stringify({ ...answered, reply }).length + (body?.length ?? 0)
    // The body is a view of the whole message that it came in, and a copy lets that go.
    const own = body && Buffer.allocUnsafeSlow(body.length)
    if (own) body.copy(own)
    this.answers.set(key, { ...answered, reply: { ...reply, body: own } }, { size })
    return answered
  }
}
