/** Which subschemas a schema applies to a property or an item. */
import { getOrCreate } from '../core/get-or-create.js'
import { lenientRegExp } from '../fake/pattern.js'
import type { Schema } from './schema.js'

const expressions = new WeakMap<Schema, [RegExp, Schema][]>()

export function patternMembers(schema: Schema): [RegExp, Schema][] {
  const { patternProperties } = schema
  if (!patternProperties) return []
  return getOrCreate(expressions, schema, () =>
    [...patternProperties].map(([source, member]): [RegExp, Schema] => [lenientRegExp(source) ?? /(?:)/, member]),
  )
}

export function propertySchemas(schema: Schema, name: string): Schema[] {
  const declared = schema.properties?.get(name)
  const matched = patternMembers(schema)
    .filter(([pattern]) => pattern.test(name))
    .map(([, member]) => member)
  if (declared) return [declared, ...matched]
  return matched.length === 0 && schema.additionalProperties ? [schema.additionalProperties] : matched
}

export function itemSchemas(schema: Schema, index: number): Schema[] {
  const member = schema.prefixItems?.[index] ?? schema.items
  return member ? [member] : []
}
