/** Holds each tenant to a rate of requests, and to an amount of request bodies in memory. */
import { LRUCache } from 'lru-cache'
import { showSize } from './limits.js'
import { busy } from './refusals.js'

const BODIES_AT_ONCE = 64 * 1024 * 1024

interface Allowance {
  /** A second's worth at most. */
  requests: number
  at: number
  bodyBytes: number
}

export class Throttle {
  private readonly allowances = new LRUCache<string, Allowance>({ max: 20_000 })

  constructor(private readonly perSecond: number) {}

  /** Throws a 429. Otherwise, call the result once the request is answered. */
  admit(tenant: string, bodyBytes: number): () => void {
    const now = performance.now()
    const allowance = this.allowances.get(tenant) ?? { requests: this.perSecond, at: now, bodyBytes: 0 }
    this.allowances.set(tenant, allowance)
    allowance.requests = Math.min(this.perSecond, allowance.requests + ((now - allowance.at) * this.perSecond) / 1000)
    allowance.at = now
    if (allowance.requests < 1)
      throw busy(`The project is past its limit of ${this.perSecond} requests a second, the host's --rate-limit.`)
    if (bodyBytes > 0 && allowance.bodyBytes > 0 && allowance.bodyBytes + bodyBytes > BODIES_AT_ONCE)
      throw busy(`The project is sending more than ${showSize(BODIES_AT_ONCE)} of request bodies at once.`)
    allowance.requests--
    allowance.bodyBytes += bodyBytes
    return () => {
      allowance.bodyBytes -= bodyBytes
      bodyBytes = 0
    }
  }
}
