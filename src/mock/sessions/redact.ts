/** Keeps credentials out of logs, the journal and reports. */
import { percentDecode } from '../../core/pointer.js'
import type { Headers } from '../../core/request.js'
import type { Operation } from '../../openapi/model.js'
import { isSecretName } from '../../validation/to-violation.js'

export const REDACTED = '[redacted]'

export type IsSecret = (name: string) => boolean

/** Recognises the usual names of secrets, and those of the operation's API keys. */
export function secretsOf(operation: Operation | undefined): IsSecret {
  const keys =
    operation?.security.flat().flatMap((scheme) => (scheme.type === 'apiKey' ? scheme.name.toLowerCase() : [])) ?? []
  return (name) => isSecretName(name) || keys.includes(name.toLowerCase())
}

/** Redacts the `name=value` pairs of a query or a form. */
export function redactPairs(text: string, isSecret: IsSecret): string {
  return text.replace(/(?<=^|&)([^=&]*)=[^&]*/g, (pair, name: string) =>
    isSecret(percentDecode(name)) ? `${name}=${REDACTED}` : pair,
  )
}

export function redactHeaders(headers: Headers, isSecret: IsSecret): Record<string, string> {
  const shown = (name: string, value: string): string => {
    if (name === 'referer' || name === 'link' || name === 'location')
      return value.replace(/(?<=\?)[^>]*/g, (query) => redactPairs(query, isSecret))
    // Which scheme was used is worth seeing, and gives nothing away.
    return isSecret(name) && !name.startsWith('access-control')
      ? (/^(Bearer|Basic|Digest) /i.exec(value)?.[0] ?? '') + REDACTED
      : value
  }
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, shown(name, [value].flat().join(', '))]],
    ),
  )
}

/** Each pattern matches a member with its value, and captures what precedes the value, and the member's name. */
const JSON_MEMBER = /("([^"\\]{1,100})"\s*:\s*)(?:"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d+)/g
const XML_ELEMENT = /(<([\w:.-]{1,100})(?:\s[^<>]{0,200})?>)[^<]+/g
const MULTIPART_FIELD = /(\bname="([^"]{1,100})"(?:.+\r\n|\r\n){1,4}?(?<=\r\n)\r\n)[^]*?(?=\r\n--|$)/g

/** Redacts a body as text, without parsing it, since it may be cut short or malformed. */
export function redactBody(text: string, isSecret: IsSecret): string {
  const redact = (pattern: RegExp, placeholder = REDACTED): string =>
    text.replace(pattern, (whole, before: string, name: string) => (isSecret(name) ? before + placeholder : whole))
  if (/^\s*[[{]/.test(text)) return redact(JSON_MEMBER, `"${REDACTED}"`)
  if (/^\s*</.test(text)) return redact(XML_ELEMENT)
  return text.startsWith('--') ? redact(MULTIPART_FIELD) : redactPairs(text, isSecret)
}
