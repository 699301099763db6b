/** Gives text from a URL, a header or a form the types that its schema expects. */
import { getOrCreate } from '../core/get-or-create.js'
import { isObject, mapValues, parseJsonText, type Json } from '../core/json.js'
import { DEFAULT_LIMITS, LimitError, type Limits } from '../core/limits.js'
import { isDeeperThan } from '../documents/json-depth.js'
import type { Media, Parameter } from '../openapi/model.js'
import type { Problem } from '../schema/explain.js'
import { itemSchemas, propertySchemas } from '../schema/members.js'
import type { SchemaSet } from '../schema/schema-set.js'
import { relatives, typeOf, type Direction, type Schema, type TypeName } from '../schema/schema.js'

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i

/** What a schema and its branches say that a value may be. */
export interface SchemaSummary {
  parts: Schema[]
  types: Set<TypeName>
  properties: string[]
}

const summaries = new WeakMap<Schema, SchemaSummary>()

export function summariseSchema(schema: Schema): SchemaSummary {
  return getOrCreate(summaries, schema, () => {
    const parts = [...relatives(schema)]
    const implied = (part: Schema): TypeName[] =>
      (part.items ?? part.prefixItems) ? ['array'] : part.properties ? ['object'] : []
    const properties = [...new Set(parts.flatMap((part) => [...(part.properties?.keys() ?? [])]))]
    return { parts, properties, types: new Set(parts.flatMap((part) => part.type ?? implied(part))) }
  })
}

export const schemasOfProperty = (schemas: readonly Schema[], name: string): Schema[] =>
  schemas
    .flatMap((schema) => summariseSchema(schema).parts.flatMap((part) => propertySchemas(part, name)))
    .filter(({ never }) => !never)

export const allowsType = (schemas: readonly Schema[], type: TypeName): boolean =>
  schemas.some((schema) => summariseSchema(schema).types.has(type))

/** The values that a text could stand for, the text itself first. */
function readings(text: string, readJson: (text: string) => Json | undefined): Json[] {
  if (text.length < 400 && NUMBER.test(text) && Number.isFinite(Number(text))) return [text, Number(text)]
  if (/^(true|false)$/i.test(text)) return [text, text.toLowerCase() === 'true']
  if (text === 'null' || text === '') return [text, null]
  const json = /^\s*[[{]/.test(text) ? readJson(text) : undefined
  return json === undefined ? [text] : [text, json]
}

export class Coercer {
  constructor(
    readonly schemas: SchemaSet,
    readonly direction: Direction,
    readonly limits: Limits = DEFAULT_LIMITS,
  ) {}

  /** The schema of a parameter or a body as a list of candidates, which is empty when it has none. */
  schemasOf({ schema }: Media | Parameter): Schema[] {
    return schema ? [this.schemas.read(schema)] : []
  }

  problems({ schema }: Media | Parameter, value: Json): Problem[] {
    return schema ? this.schemas.validator(this.schemas.read(schema), this.direction).problems(value) : []
  }

  accepts(schema: Schema, value: Json): boolean {
    return this.schemas.validator(schema, this.direction).test(value)
  }

  /** `candidates` are the schemas that may apply, since a value can sit under several branches. */
  coerce(value: Json, candidates: readonly Schema[]): Json {
    if (candidates.length === 0) return value
    if (typeof value === 'string') return this.coerceText(value, candidates)
    if (isObject(value))
      return mapValues(value, (member, name) => this.coerce(member, schemasOfProperty(candidates, name)))
    if (!Array.isArray(value)) return value
    const parts = candidates.flatMap((schema) => summariseSchema(schema).parts)
    const at = (index: number): Schema[] => parts.flatMap((part) => itemSchemas(part, index))
    const places = Math.max(0, ...parts.map(({ prefixItems }) => prefixItems?.length ?? 0))
    const rest = at(places)
    return value.map((item, index) => this.coerce(item, index < places ? at(index) : rest))
  }

  private coerceText(text: string, candidates: readonly Schema[]): Json {
    const options = readings(text, (json) => this.readJson(json, candidates))
    const fitting = options.find((option) => candidates.some((schema) => this.accepts(schema, option)))
    if (fitting !== undefined) return fitting
    // Nothing fits. The reading of the right type gives the most useful message.
    const isExpected = (option: Json): boolean =>
      allowsType(candidates, typeOf(option)) ||
      (typeof option === 'number' && (allowsType(candidates, 'number') || allowsType(candidates, 'integer')))
    const typed = options.find(isExpected)
    if (typed !== undefined) return typed
    return allowsType(candidates, 'array') && text !== '' ? this.coerceItem(text, candidates) : text
  }

  /** Text that is too deep to be read as JSON may still be a string. */
  private readJson(text: string, candidates: readonly Schema[]): Json | undefined {
    if (!isDeeperThan(text, this.limits.nesting)) return parseJsonText(text)
    const isMeant = allowsType(candidates, 'object') || allowsType(candidates, 'array')
    if (isMeant && !allowsType(candidates, 'string'))
      throw new LimitError('nesting', this.limits, 'A value written as JSON')
    return undefined
  }

  /** One value where a list is expected is a list of one. */
  private coerceItem(text: string, candidates: readonly Schema[]): Json {
    const items = candidates.flatMap((schema) => summariseSchema(schema).parts.flatMap((part) => itemSchemas(part, 0)))
    return [items.length === 0 || allowsType(items, 'array') ? text : this.coerceText(text, items)]
  }

  /** The first reading that fits once coerced, or else the first. */
  best(options: readonly Json[], candidates: readonly Schema[]): Json | undefined {
    const coerced = options.map((option) => this.coerce(option, candidates))
    const fitting =
      coerced.length > 1 ? coerced.find((value) => candidates.some((schema) => this.accepts(schema, value))) : undefined
    return fitting === undefined ? coerced[0] : fitting
  }
}
