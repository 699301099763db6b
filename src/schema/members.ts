/** Which subschemas a schema applies to a property or an item. */
import type { Schema } from './schema.js'

export function propertySchemas(schema: Schema, name: string): Schema[] {
  const { properties, patternMembers = [], additionalProperties } = schema
  const declared = properties?.get(name)
  const matched = patternMembers.filter(([pattern]) => pattern.test(name)).map(([, member]) => member)
  if (declared) return [declared, ...matched]
  return matched.length === 0 && additionalProperties ? [additionalProperties] : matched
}

export function itemSchemas(schema: Schema, index: number): Schema[] {
  const member = schema.prefixItems?.[index] ?? schema.items
  return member ? [member] : []
}
