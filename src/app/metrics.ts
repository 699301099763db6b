/** Request counts and durations, for Prometheus. */
import type * as Prometheus from 'prom-client'
import { getOrCreate } from '../core/get-or-create.js'
import type { Reply } from '../core/reply.js'
import type { Exchange } from '../mock/sessions/journal.js'

interface Totals {
  requests: number
  invalid: number
  seconds: number
}

export class Metrics {
  /** By mock, then by method and status. Paths are left out, since a client can make up any number of them. */
  private readonly totals = new Map<string, Map<string, Totals>>()
  private registry?: Promise<Prometheus.Registry>

  count(mock: string, { request, reply, duration, violations }: Exchange): void {
    const ofMock = getOrCreate(this.totals, mock, () => new Map())
    const totals = getOrCreate(ofMock, `${request.method} ${reply.status}`, () => ({
      requests: 0,
      invalid: 0,
      seconds: 0,
    }))
    totals.requests++
    totals.seconds += duration / 1000
    if (violations.length > 0) totals.invalid++
  }

  async reply(): Promise<Reply> {
    const registry = await (this.registry ??= this.createRegistry())
    return {
      status: 200,
      headers: { 'content-type': registry.contentType },
      body: Buffer.from(await registry.metrics()),
      source: 'none',
    }
  }

  /** prom-client is loaded by the first scrape. */
  private async createRegistry(): Promise<Prometheus.Registry> {
    const client = await import('prom-client')
    const registry = new client.Registry()
    this.addSeries(client, registry)
    return registry
  }

  protected addSeries({ Counter, Gauge }: typeof Prometheus, registry: Prometheus.Registry): void {
    const { totals } = this
    const counter = (name: string, help: string, field: keyof Totals): unknown =>
      new Counter({
        name,
        help,
        labelNames: ['mock', 'method', 'status'],
        registers: [registry],
        collect() {
          this.reset()
          for (const [mock, ofMock] of totals)
            for (const [key, values] of ofMock) this.labels(mock || '/', ...key.split(' ')).inc(values[field])
        },
      })
    counter('specimen_requests_total', 'Requests answered.', 'requests')
    counter('specimen_violations_total', 'Requests that, or whose answers, broke the description.', 'invalid')
    counter('specimen_request_seconds_total', 'Time spent answering, without delays that were asked for.', 'seconds')
    const memory = { name: 'process_resident_memory_bytes', help: 'Resident memory.', registers: [registry] }
    new Gauge({
      ...memory,
      collect() {
        this.set(process.memoryUsage.rss())
      },
    })
  }
}
