/** What a host measures besides its mocks' requests. */
import type * as Prometheus from 'prom-client'
import { Metrics } from '../../app/metrics.js'

export class HostMetrics extends Metrics {
  /** Refusals are counted by status alone, since anyone can make up a project's name. */
  private readonly refusals = new Map<number, number>()

  constructor(private readonly isDatabaseUp: () => boolean) {
    super()
  }

  countRefusal(status: number): void {
    this.refusals.set(status, (this.refusals.get(status) ?? 0) + 1)
  }

  protected override addSeries(client: typeof Prometheus, registry: Prometheus.Registry): void {
    super.addSeries(client, registry)
    const { refusals, isDatabaseUp } = this
    new client.Counter({
      name: 'specimen_refusals_total',
      help: 'Requests that the host refused, as for their token, their rate or an unknown mock.',
      labelNames: ['status'],
      registers: [registry],
      collect() {
        this.reset()
        for (const [status, count] of refusals) this.labels(String(status)).inc(count)
      },
    })
    new client.Gauge({
      name: 'specimen_database_up',
      help: '1 while the database can be used.',
      registers: [registry],
      collect() {
        this.set(Number(isDatabaseUp()))
      },
    })
  }
}
