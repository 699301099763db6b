/** Who a request is from, and what they may do. */
import { bearerToken } from '../../app/control/guard.js'
import type { RequestHead } from '../../app/endpoint.js'
import { Refusal } from '../../core/reply.js'
import { headerValue } from '../../core/request.js'
import type { Directory } from '../directory.js'
import { isWithin, pathOf, type Scope } from '../scope.js'
import { hashOf, type Token } from '../tokens.js'

export const KEY_HEADER = 'specimen-key'

const GIVEN_ADMIN: Token = { id: 'admin', name: 'SPECIMEN_ADMIN_TOKEN', access: 'write' }

/** The refusal is the same whether or not the scope exists, so that a token cannot probe for names. */
export function requireScope(token: Token, scope: Scope): void {
  if (!isWithin(scope, token)) throw new Refusal('FORBIDDEN', `This token reaches only ${pathOf(token)}.`)
}

export function requireAccess({ access }: Token, { method }: RequestHead): void {
  if (access !== 'write' && method !== 'GET' && method !== 'HEAD')
    throw new Refusal('FORBIDDEN', `This token may only read, and ${method} needs one that may write.`)
}

export class Access {
  private readonly adminHash?: string

  /** The admin token that the host was started with is never stored. */
  constructor(
    private readonly directory: Directory,
    adminToken: string | undefined,
  ) {
    this.adminHash = adminToken && hashOf(adminToken)
  }

  async bearer(head: RequestHead): Promise<Token> {
    const secret = bearerToken(head)
    const token = await this.find(secret)
    if (token) return token
    const detail = secret
      ? 'This token is unknown, or has been revoked.'
      : 'Send a token as "Authorization: Bearer <token>".'
    throw new Refusal('UNAUTHORIZED', detail, { headers: { 'www-authenticate': 'Bearer' } })
  }

  async requireKey({ headers }: RequestHead, scope: Scope): Promise<void> {
    const secret = headerValue(headers, KEY_HEADER)
    const token = await this.find(secret)
    if (token) return requireScope(token, scope)
    const fault = secret ? ', and this key is unknown or has been revoked' : ''
    const detail = `This mock is private${fault}. Send a token for its project as "Specimen-Key: <token>".`
    throw new Refusal('UNAUTHORIZED', detail, { headers: { 'www-authenticate': 'Specimen-Key' } })
  }

  private async find(secret: string | undefined): Promise<Token | undefined> {
    if (!secret) return undefined
    const hash = hashOf(secret)
    return hash === this.adminHash ? GIVEN_ADMIN : this.directory.token(hash)
  }
}
