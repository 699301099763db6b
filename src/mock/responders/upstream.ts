/** In a proxy, answers from the real server. The mock answers where a stub matches, or the server lacks the operation. */
import { problemReply, type Reply } from '../../core/reply.js'
import { isError, type Violation } from '../../core/violation.js'
import type { AnyContext } from '../context.js'
import type { Responder } from '../responder.js'
import { problemFor } from './refuse-invalid.js'

/** Gives the upstream's reply, or undefined where the mock is to stand in. */
export type Forward = (context: AnyContext) => Promise<Reply | undefined>

/** Without `--errors`, a request that the mock would have refused unchecked is forwarded with a warning. */
function asWarnings({ operation, violations }: AnyContext): Violation[] {
  if (!operation) return violations.map((violation) => ({ ...violation, severity: 'Warning' }))
  const message = 'Request was not checked, since it passes a limit or has a preference that Specimen cannot read'
  return [{ location: [], severity: 'Warning', code: 'unchecked', message }]
}

/** The reply to a request that is not forwarded. */
function refusalOf(context: AnyContext): Reply | undefined {
  const { method, body } = context.request
  if (body && (method === 'GET' || method === 'HEAD'))
    return problemReply(
      'PROXY_UNSUPPORTED_REQUEST_BODY',
      `A ${method} request cannot have a body. Send it without one.`,
    )
  if (!context.mock.options.errors) return undefined
  if (context.refusal) return context.refusal
  return context.violations.some(isError) ? problemFor(context) : undefined
}

export const upstream: Responder<AnyContext> = {
  name: 'upstream',
  appliesTo: ({ options }) => options.forward !== undefined,
  async respond(context, next) {
    const { forward, errors } = context.mock.options
    if (context.stub) return next()
    if (context.refusal && !errors) context.violations = asWarnings(context)
    const reply = refusalOf(context) ?? (await forward?.(context))
    // `--delay` is for the mock's own answers.
    return reply ? { ...reply, delay: 0 } : next()
  },
}
