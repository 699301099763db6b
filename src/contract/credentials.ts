/** Placeholder credentials, in the form that an operation asks for. */
import { capitalise } from '../fake/words.js'
import type { SecurityScheme } from '../openapi/model.js'
import { schemeWord } from '../validation/security.js'

export interface Credential {
  in: 'header' | 'query' | 'cookie'
  /** A header's name is in lower case. */
  name: string
  value: string
}

const AUTHORIZATIONS = new Map([
  ['basic', `Basic ${btoa('user:password')}`],
  ['digest', 'Digest username="user", realm="api", nonce="0", uri="/", response="0"'],
])

export function placeholderFor(scheme: SecurityScheme): Credential {
  if (scheme.type === 'apiKey')
    return { in: scheme.in, name: scheme.in === 'header' ? scheme.name.toLowerCase() : scheme.name, value: 'API_KEY' }
  const word = schemeWord(scheme)
  return { in: 'header', name: 'authorization', value: AUTHORIZATIONS.get(word) ?? `${capitalise(word)} TOKEN` }
}
