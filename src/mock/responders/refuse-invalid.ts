/** Answers a request that breaks the description: with the documented error where there is one. */
import { jsonReply, problemReply, type Reply } from '../../core/reply.js'
import { isError, type Violation } from '../../core/violation.js'
import type { RoutedRequest } from '../inspect.js'
import { chooseFailure } from '../negotiate.js'
import type { Responder } from '../responder.js'

const FITTING_STATUSES = { security: [401], mediaType: [415, 422, 400], other: [422, 400] } as const

function summary([first, ...others]: Violation[]): string {
  return `${first?.message}${others.length > 0 ? `; and ${others.length} more` : ''}.`
}

/** Specimen's own answer, in Prism's form. */
export function problemFor({ checked: { violations, challenges } }: Pick<RoutedRequest, 'checked'>): Reply {
  const errors = violations.filter(isError)
  const [first] = errors
  if (first?.code === 401) {
    const challenge = challenges.join()
    const extras = challenge
      ? { headers: { 'www-authenticate': challenge }, members: { headers: { 'WWW-Authenticate': challenge } } }
      : {}
    return problemReply('UNAUTHORIZED', `${first.message}.`, extras)
  }
  if (first?.code === 415) return problemReply('INVALID_CONTENT_TYPE', `${first.message}.`)
  if (first?.code === 'invalid_json')
    return { ...jsonReply(400, { error: { code: first.code, message: first.message } }), source: 'problem' }
  return problemReply('UNPROCESSABLE_ENTITY', summary(errors), { members: { validation: violations } })
}

export const refuseInvalid: Responder = {
  name: 'refuseInvalid',
  isRepeatable: () => true,
  respond(context, next) {
    const { violations, operation, preferences } = context
    const code = violations.find(isError)?.code
    if (code === undefined) return next()
    const statuses = FITTING_STATUSES[code === 401 ? 'security' : code === 415 ? 'mediaType' : 'other']
    const failure = code === 'invalid_json' ? undefined : chooseFailure(operation, statuses)
    if (!failure) return problemFor(context)
    // A named example is one of the response that was asked for, and no other need have it.
    const isAskedFor = statuses.some((status) => status === preferences.code)
    return next({ ...failure, example: isAskedFor ? preferences.example : undefined })
  },
}
