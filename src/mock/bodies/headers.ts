/** The values of response headers. Whatever a document or a request says, a header stays one line of text. */
import { asText, type Json } from '../../documents/json.js'
import type { Parameter } from '../../openapi/model.js'
import { encodeText } from '../../validation/encode.js'
import type { Violation } from '../../validation/message.js'

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
/** These describe the bytes and the connection, which are ours to describe. */
const TRANSPORT = /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|upgrade|trailer|__proto__)$/i
const LONGEST_VIOLATIONS = 8092

/** What a generated string is not: a value in the header's own syntax. */
const USUAL_VALUES: Record<string, string> = {
  'cache-control': 'no-cache',
  'content-disposition': 'attachment; filename="sample"',
  'content-language': 'en',
  'www-authenticate': 'Bearer',
  'set-cookie': 'session=sample; Path=/; HttpOnly',
  'last-modified': 'Mon, 01 Dec 2025 09:30:00 GMT',
  expires: 'Thu, 01 Jan 2026 00:00:00 GMT',
  vary: 'Accept',
}

export const isSettable = (name: string): boolean => HEADER_NAME.test(name) && !TRANSPORT.test(name)

export const headerText = (text: string): string =>
  /^[ -~]*$/.test(text)
    ? text
    : text.replace(/[^\t\x20-\x7e]+/g, (run) => encodeURIComponent(Buffer.from(run).toString()))

export const encodeHeader = (header: Parameter, value: Json): string =>
  headerText(header.media ? asText(value) : encodeText(header, value))

/** The value to prefer for a header that has no example, given the URL of the request. */
export function usualHeaderValue(name: string, url: string): string | undefined {
  const lower = name.toLowerCase()
  if (lower === 'link') return `<${url}>; rel="self"`
  if (lower.endsWith('location')) return url
  return Object.hasOwn(USUAL_VALUES, lower) ? USUAL_VALUES[lower] : undefined
}

/** The value of `sl-violations`, in the form that Prism's users parse. */
export function violationsHeader(violations: readonly Violation[]): string {
  const json = JSON.stringify(violations).replace(
    /[^\x20-\x7e]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  return json.length > LONGEST_VIOLATIONS ? `Too many violations! ${json.slice(0, LONGEST_VIOLATIONS)}` : json
}
