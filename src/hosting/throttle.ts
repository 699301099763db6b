/** Holds each tenant to a rate of requests, and to an amount of bodies in the host's memory. */
import { LRUCache } from 'lru-cache'
import { getOrCreate } from '../core/get-or-create.js'
import { busy } from '../core/reply.js'
import { showSize } from '../sandbox/limits.js'

const BODIES_AT_ONCE = 64 * 1024 * 1024

export class Allowance {
  /** The requests that are left, at most a second's worth. */
  private requests: number
  private countedAt = performance.now()
  private heldBytes = 0

  constructor(private readonly perSecond: number) {
    this.requests = perSecond
  }

  /** Throws a 429 past the rate. */
  count(): void {
    const { perSecond } = this
    const now = performance.now()
    this.requests = Math.min(perSecond, this.requests + ((now - this.countedAt) * perSecond) / 1000)
    this.countedAt = now
    if (this.requests < 1)
      throw busy(`The project is past its limit of ${perSecond} requests a second, the host's --rate-limit.`)
    this.requests--
  }

  /** Counts a body's bytes, or throws a 429 when too many are held. The result gives them back. */
  hold(bytes: number): () => void {
    if (bytes > 0 && this.heldBytes > 0 && this.heldBytes + bytes > BODIES_AT_ONCE)
      throw busy(`The project has more than ${showSize(BODIES_AT_ONCE)} of bodies under way.`)
    this.heldBytes += bytes
    return () => {
      this.heldBytes -= bytes
      bytes = 0
    }
  }
}

export class Throttle {
  private readonly allowances = new LRUCache<string, Allowance>({ max: 20_000 })

  constructor(private readonly perSecond: number) {}

  of(tenant: string): Allowance {
    return getOrCreate(this.allowances, tenant, () => new Allowance(this.perSecond))
  }
}
