/** Keeps web pages from reading or steering a developer's mock. */
import { createHash, timingSafeEqual } from 'node:crypto'
import { Refusal } from '../../core/reply.js'
import { isLoopback, headerValue } from '../../core/request.js'
import type { RequestHead } from '../endpoint.js'

const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

export function bearerToken({ headers }: RequestHead): string | undefined {
  return /^Bearer\s+(.+)$/i.exec(headerValue(headers, 'authorization') ?? '')?.[1]
}

export function requireToken(head: RequestHead, token: string): void {
  if (timingSafeEqual(digest(bearerToken(head) ?? ''), digest(token))) return
  throw new Refusal('UNAUTHORIZED', 'Send the control token as "Authorization: Bearer <token>".', {
    headers: { 'www-authenticate': 'Bearer' },
  })
}

export function refuseCrossSite({ headers }: RequestHead, origins: readonly string[]): void {
  const origin = headerValue(headers, 'origin')
  if (origin !== undefined && origins.includes(origin)) return
  const site = headerValue(headers, 'sec-fetch-site') ?? 'none'
  const isOwn = origin === undefined || origin.replace(/^https?:\/\//, '') === headerValue(headers, 'host')
  // Behind a proxy that rewrites `Host`, only the browser can tell that the page is ours.
  if (site === 'same-origin' || (site === 'none' && isOwn)) return
  throw new Refusal(
    'FORBIDDEN',
    `Control routes refuse requests from other sites. Admit this one with --control-origin ${origin ?? '<origin>'}.`,
  )
}

/** A page can point its own name at 127.0.0.1, and is then the same site as the mock. Only `Host` gives it away. */
export function refuseForeignHost({ headers }: RequestHead, origins: readonly string[]): void {
  const host = headerValue(headers, 'host')?.toLowerCase() ?? 'localhost'
  const name = host.replace(/:\d+$/, '')
  if (isLoopback(name) || name.endsWith('.localhost') || origins.some((origin) => origin.endsWith(`//${host}`))) return
  throw new Refusal(
    'FORBIDDEN',
    `On loopback, control routes answer only to a loopback name. Admit this one with --control-origin http://${host}.`,
  )
}
