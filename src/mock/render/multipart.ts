/** An object as a multipart body, each part with the type that its schema and its `encoding` give it. */
import { asString, parseJsonText, type Json, type JsonObject } from '../../core/json.js'
import type { Counted } from '../../core/size.js'
import { encodeCharset } from '../../documents/encoding.js'
import { essenceOf, mediaParameter, syntaxOf } from '../../openapi/media-types.js'
import type { Media } from '../../openapi/model.js'
import { itemSchemas } from '../../schema/members.js'
import type { Schema } from '../../schema/schema.js'
import { summariseSchema, schemasOfProperty } from '../../validation/coerce.js'
import { encodeFields } from '../../validation/encode.js'
import { fileOfType, filledType } from './files.js'
import { headerText } from './headers.js'

interface Part {
  name: string
  content: Buffer
  type?: string
  extension?: string
}

const ANY_FILE = 'application/octet-stream'
const LINE_END = Buffer.from('\r\n')

/** All that may describe a field, or an item of it. */
const schemasOf = (object: Schema | undefined, name: string): Schema[] =>
  schemasOfProperty(object ? [object] : [], name)
    .flatMap((field) => summariseSchema(field).parts)
    .flatMap((part) => [part, ...itemSchemas(part, 0).flatMap((item) => summariseSchema(item).parts)])

/** `contentType` may be a list, and have wildcards. */
function firstType(written: string | undefined): string | undefined {
  const type = written?.split(',')[0]?.trim()
  return type?.includes('*') ? (filledType(type) ?? ANY_FILE) : type || undefined
}

function extensionOf(essence: string): string {
  if (essence === 'text/plain') return 'txt'
  return /\/(?:x-)?([a-z\d]{2,4})(\+\w+)?$/.exec(essence)?.[1] ?? 'bin'
}

function filePart(name: string, text: string, type: string, schemas: Schema[]): Part {
  const essence = essenceOf(type)
  const isBinary = syntaxOf(type) === 'binary'
  // An upload is read as one character for each byte.
  const written = Buffer.from(text, isBinary && !/[\u0100-\uffff]/.test(text) ? 'latin1' : 'utf8')
  const mustStay = schemas.some(
    (part) => (part.format ?? 'binary') !== 'binary' || (part.enum ?? part.pattern ?? part.raw.contentEncoding),
  )
  const fits = ({ length }: Buffer): boolean =>
    schemas.every(({ minLength = 0, maxLength = Infinity }) => length >= minLength && length <= maxLength)
  // A real file must neither break a length, nor mend one that is broken on purpose.
  const real = mustStay ? undefined : fileOfType(essence)
  return { name, type, extension: extensionOf(essence), content: real && fits(real) && fits(written) ? real : written }
}

function* partsOf(field: string, value: Json, media: Media, object: Schema | undefined): Generator<Part> {
  const { contentType, style } = media.encoding.get(field) ?? {}
  const schemas = schemasOf(object, field)
  const ofContent = schemas.map(({ raw }) => asString(raw.contentMediaType)).find(Boolean)
  const type = firstType(contentType ?? ofContent)
  const syntax = type && syntaxOf(type)
  const isFile =
    schemas.some(({ format }) => format === 'binary') || (ofContent !== undefined && syntaxOf(ofContent) !== 'json')

  function partOf(name: string, text: string): Part {
    if (isFile) return filePart(name, text, type ?? ANY_FILE, schemas)
    const content = encodeCharset(text, mediaParameter(type ?? '', 'charset'))
    const json = parseJsonText(text)
    if (syntax === 'json') return { name, content, type: json === undefined ? undefined : type }
    if (style === undefined && typeof value === 'object' && typeof json === 'object' && json !== null)
      return { name, content, type: 'application/json' }
    return type && syntax === 'binary' ? filePart(name, text, type, schemas) : { name, content, type }
  }
  for (const [name, text] of encodeFields({ [field]: value }, media)) yield partOf(name, text)
}

function headOf({ name, type, extension }: Part): string {
  const quoted = name.replace(/["\r\n]/g, encodeURIComponent)
  const filename = extension === undefined ? '' : `; filename="${quoted}.${extension}"`
  const typeLine = type === undefined ? '' : `Content-Type: ${headerText(type)}\r\n`
  return `Content-Disposition: form-data; name="${quoted}"${filename}\r\n${typeLine}`
}

export function toMultipart(
  value: JsonObject,
  media: Media,
  schema: Schema | undefined,
  counted: Counted,
): { boundary: string; body: Buffer } {
  const parts = Object.entries(value).flatMap(([name, member]) =>
    Array.from(partsOf(name, member, media, schema), (part) => ({
      head: counted(headOf(part)),
      content: counted(part.content),
    })),
  )
  let boundary = 'specimen-boundary'
  while (parts.some(({ content }) => content.includes(boundary))) boundary += `-${boundary.length}`
  const pieces = parts.map(({ head, content }) =>
    Buffer.concat([Buffer.from(`--${boundary}\r\n${head}\r\n`), content, LINE_END]),
  )
  return { boundary, body: Buffer.concat([...pieces, Buffer.from(`--${boundary}--\r\n`)]) }
}
