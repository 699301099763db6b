/** Keeps recent repeatable bodies: the same request would only generate the same bytes again. */
import { LRUCache } from 'lru-cache'
import type { RoutedRequest } from '../call.js'
import type { Body } from '../render/examples.js'

const CACHE_BYTES = 2 * 1024 * 1024
const ENTRY_OVERHEAD = 512

// One bound for the process, however many mocks it runs.
const bodies = new LRUCache<string, Body>({
  maxSize: CACHE_BYTES,
  maxEntrySize: CACHE_BYTES / 4,
  sizeCalculation: ({ body }, key) => ENTRY_OVERHEAD + key.length + body.length,
})
let owners = 0

export class RepeatedBodies {
  private readonly owner = owners++

  /** `choice` tells apart the responses that one request can be given. */
  get({ request, operation, checked, preferences }: RoutedRequest, choice: string, make: () => Body): Body {
    // A request body would make a long key, and a callback needs the data, which is not kept.
    if (checked.values.body !== undefined || operation.callbacks.length > 0) return make()
    const { seed, locale, items } = preferences
    const key = JSON.stringify([
      this.owner,
      operation.pointer,
      choice,
      request.path,
      request.query,
      seed,
      locale,
      items,
    ])
    const known = bodies.get(key)
    if (known) return known
    const made = make()
    bodies.set(key, { type: made.type, body: made.body, violations: made.violations })
    return made
  }
}
