/** Writes data as XML, the way that the schema's `xml` objects say. */
import { asObject, asString, isObject, type Json, type JsonObject } from '../../core/json.js'
import type { Counted } from '../../core/size.js'
import { itemSchemas } from '../../schema/members.js'
import type { Schema } from '../../schema/schema.js'
import { summariseSchema, schemasOfProperty } from '../../validation/coerce.js'

type ScalarText = (value: string | number | boolean | null) => string

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }

/** For XML and HTML. Characters that XML cannot hold at all become U+FFFD. */
export function escapeMarkup(text: string): string {
  return text.replace(
    /[&<>"']|[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu,
    (character) => ENTITIES[character] ?? '\uFFFD',
  )
}

const toName = (text: string): string => text.replace(/[^\p{L}\d_.:-]/gu, '_').replace(/^(?![\p{L}_])/u, '_')

const partsOf = (schemas: readonly Schema[]): Schema[] => schemas.flatMap((schema) => summariseSchema(schema).parts)

/** The nearest `xml` object wins, field by field. */
const settingsOf = (schemas: readonly Schema[]): JsonObject =>
  partsOf(schemas).reduce<JsonObject>((nearer, { raw }) => ({ ...asObject(raw.xml), ...nearer }), {})

function qualifiedName({ name, prefix }: JsonObject, fallback: string): string {
  return toName(`${typeof prefix === 'string' ? `${prefix}:` : ''}${asString(name) ?? fallback}`)
}

function declaration({ namespace, prefix }: JsonObject): string[] {
  return typeof namespace === 'string'
    ? [` xmlns${typeof prefix === 'string' ? `:${toName(prefix)}` : ''}="${escapeMarkup(namespace)}"`]
    : []
}

class XmlWriter {
  constructor(
    private readonly scalarText: ScalarText,
    private readonly counted: Counted,
  ) {}

  private text(value: Json): string {
    return typeof value === 'object' && value !== null ? JSON.stringify(value) : this.scalarText(value)
  }

  node(value: Json, schemas: readonly Schema[], fallback: string, mustWrap = false): string {
    const xml = settingsOf(schemas)
    if (xml.nodeType === 'text') return this.counted(escapeMarkup(this.text(value)))
    if (xml.nodeType === 'cdata')
      return this.counted(`<![CDATA[${this.text(value).replaceAll(']]>', ']]]]><![CDATA[>')}]]>`)
    const attributes = new Set(declaration(xml))
    let content: string
    if (Array.isArray(value)) {
      const isWrapped = mustWrap || xml.wrapped === true || xml.nodeType === 'element'
      content = value
        .map((item, index) => {
          const items = partsOf(schemas).flatMap((part) => itemSchemas(part, index))
          const itemName = mustWrap
            ? (partsOf(items).find(({ name }) => name)?.name ?? 'item')
            : isWrapped
              ? (asString(xml.name) ?? fallback)
              : fallback
          return this.node(item, items, itemName, Array.isArray(item))
        })
        .join('')
      if (!isWrapped) return content
    } else if (isObject(value)) content = this.members(value, schemas, attributes)
    else content = value === null ? '' : this.counted(escapeMarkup(this.text(value)))
    if (xml.nodeType === 'none' && !mustWrap) return content
    const name = qualifiedName(xml, fallback)
    const start = `<${name}${[...attributes].join('')}`
    return content === ''
      ? this.counted(`${start}/>`)
      : this.counted(`${start}>`) + content + this.counted(`</${name}>`)
  }

  private members(object: JsonObject, schemas: readonly Schema[], attributes: Set<string>): string {
    return Object.entries(object)
      .map(([key, member]) => {
        const own = schemasOfProperty(schemas, key)
        const xml = settingsOf(own)
        if (xml.attribute !== true && xml.nodeType !== 'attribute') return this.node(member, own, key)
        if (member === null) return ''
        if (xml.prefix) for (const namespace of declaration(xml)) attributes.add(namespace)
        attributes.add(
          ` ${qualifiedName(xml, key)}="${escapeMarkup(this.text(member)).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`)}"`,
        )
        return ''
      })
      .join('')
  }
}

/** The root element is named by `xml.name`, else after its schema, else `xml` as with Prism. */
export function toXml(value: Json, schema: Schema | undefined, scalarText: ScalarText, counted: Counted): string {
  const schemas = schema ? [schema] : []
  return new XmlWriter(scalarText, counted).node(
    value,
    schemas,
    partsOf(schemas).find(({ name }) => name)?.name ?? 'xml',
    true,
  )
}
