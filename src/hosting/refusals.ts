/** The refusals that only a host gives. */
import { Refusal } from '../core/reply.js'

export const busy = (detail: string, seconds = 1): Refusal =>
  new Refusal('TOO_MANY_REQUESTS', detail, { headers: { 'retry-after': String(seconds) } })

/** Waiting does not free anything, but a client that retries should do so slowly. */
export const full = (detail: string): Refusal => busy(detail, 60)

export const unavailable = (detail: string): Refusal =>
  new Refusal('SERVICE_UNAVAILABLE', detail, { headers: { 'retry-after': '1' } })

export const missing = (what: string): Refusal => new Refusal('NOT_FOUND', `There is no ${what}.`)
