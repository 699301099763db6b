/** Which operations and statuses have been exercised. */
import { getOrCreate } from '../../core/get-or-create.js'
import { objectOf } from '../../core/json.js'
import { labelOf, type Operation } from '../../openapi/model.js'
import { responseFor } from '../../openapi/statuses.js'

/** Requests by operation (`GET /pets/{id}`), then by status. */
export type Tally = Map<string, Map<number, number>>

export interface Coverage {
  operations: { covered: number; total: number; percent: number }
  responses: { covered: number; total: number; percent: number }
  routes: {
    method: string
    path: string
    operationId?: string
    requests: number
    /** Requests by documented status. An undocumented one is added under its number. */
    statuses: Record<string, number>
  }[]
}

export function addToTally(tally: Tally, operation: string, status: number, requests = 1): void {
  const statuses = getOrCreate(tally, operation, () => new Map())
  statuses.set(status, (statuses.get(status) ?? 0) + requests)
}

/** The percentage is rounded down, so that 100 means all. */
const ratio = (covered: number, total: number): Coverage['operations'] => ({
  covered,
  total,
  percent: total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10,
})

export function coverageOf(operations: readonly Operation[], tally: Tally): Coverage {
  const routes = operations.map((operation) => {
    const statuses = objectOf(operation.responses.map(({ status }) => [status, 0]))
    let requests = 0
    for (const [status, times] of tally.get(labelOf(operation)) ?? []) {
      const key = responseFor(operation, status)?.status ?? String(status)
      statuses[key] = (statuses[key] ?? 0) + times
      requests += times
    }
    return { method: operation.method, path: operation.path, operationId: operation.id, requests, statuses }
  })
  const documented = operations.flatMap(({ responses }, index) =>
    responses.map(({ status }) => routes[index]?.statuses[status] ?? 0),
  )
  return {
    operations: ratio(routes.filter(({ requests }) => requests > 0).length, routes.length),
    responses: ratio(documented.filter((times) => times > 0).length, documented.length),
    routes,
  }
}
