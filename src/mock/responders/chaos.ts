/** With `--error-rate`, gives a share of the valid requests one of their documented errors. */
import type { Operation } from '../../openapi/model.js'
import { statusOf } from '../../openapi/statuses.js'
import { forceStatus } from '../negotiate.js'
import type { Responder } from '../responder.js'

function documentedErrors({ responses }: Operation): number[] {
  const hasSuccess = responses.some(({ status }) => status.startsWith('2'))
  return responses
    .map((response) => (response.status === 'default' && hasSuccess ? 500 : statusOf(response)))
    .filter((status) => status >= 400)
}

export const chaos: Responder = {
  name: 'chaos',
  appliesTo: ({ options }) => options.errorRate > 0,
  respond({ mock: { random, options }, operation, request, preferences }, next) {
    // A request that names its response gets it.
    const isSpared = preferences.code !== undefined || preferences.example !== undefined
    const errors = !isSpared && random.bool(options.errorRate) ? documentedErrors(operation) : []
    return errors.length === 0 ? next() : next(forceStatus(operation, random.pick(errors), request))
  },
}
