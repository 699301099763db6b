/** Writes values in the parameter styles and form encodings that the decoders here read. */
import { asText, isObject, type Json, type JsonObject } from '../documents/json.js'
import { syntaxOf } from '../openapi/media-types.js'
import type { Media, Parameter, Serialisation } from '../openapi/model.js'
import { DELIMITERS } from './styles.js'

type Escape = (text: string) => string

/** Half of a surrogate pair cannot be percent-encoded, and a Buffer replaces it. */
export const percentEncode: Escape = (text) => encodeURIComponent(Buffer.from(text).toString())

/** A path parameter or a header. `escape` is applied to the values, and not to the style's own punctuation. */
export function encodeText({ name, style, explode, media }: Parameter, value: Json, escape: Escape = String): string {
  if (media) return escape(syntaxOf(media.type) === 'json' ? JSON.stringify(value) : asText(value))
  const text = (member: Json): string => escape(asText(member))
  const pieces = isObject(value)
    ? Object.entries(value).map(([key, member]) => `${escape(key)}${explode ? '=' : ','}${text(member)}`)
    : [value].flat().map(text)
  if (style === 'label') return `.${pieces.join(explode ? '.' : ',')}`
  if (style !== 'matrix') return pieces.join(Object.hasOwn(DELIMITERS, style) ? escape(DELIMITERS[style] ?? '') : ',')
  if (!explode) return `;${name}=${pieces.join()}`
  return pieces.map((piece) => (isObject(value) ? `;${piece}` : `;${name}=${piece}`)).join('')
}

function bracketed(name: string, value: Json): [string, string][] {
  return typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, member]) => bracketed(`${name}[${key}]`, member))
    : [[name, asText(value)]]
}

/** A parameter of the query or a cookie, or a form's field, as pairs that are not yet percent-encoded. */
export function encodePairs(name: string, { style, explode }: Serialisation, value: Json): [string, string][] {
  if (style === 'deepObject') return bracketed(name, value)
  if (!explode)
    return [
      [
        name,
        (isObject(value) ? Object.entries(value).flat() : [value].flat()).map(asText).join(DELIMITERS[style] ?? ','),
      ],
    ]
  const entries = isObject(value) ? Object.entries(value) : [[name, value] as const]
  return entries.flatMap(([key, member]) => [member].flat().map((item): [string, string] => [key, asText(item)]))
}

/** Without a style, an object field is written as JSON. */
export function encodeFields(object: JsonObject, { encoding }: Media): [string, string][] {
  return Object.entries(object).flatMap(([name, value]): [string, string][] => {
    const { style, explode } = encoding.get(name) ?? {}
    if (style === undefined && (isObject(value) || (Array.isArray(value) && value.length === 0)))
      return [[name, JSON.stringify(value)]]
    return encodePairs(name, { style: style ?? 'form', explode: explode ?? (style ?? 'form') === 'form' }, value)
  })
}
