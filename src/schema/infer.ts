/** The schema that a set of sample values suggests. */
import { isObject, own, type Json, type JsonObject } from '../core/json.js'
import { typeOf } from './schema.js'

/**
 * Only types are inferred, and nothing is required: a template's samples are no promise about what clients may write.
 * Numbers are `integer` only under a name that says id, for the same reason.
 */
export function inferSchema(samples: readonly Json[], name = ''): JsonObject {
  const isId = /(^|[_-])id$|Id$/.test(name) && samples.every((sample) => typeOf(sample) !== 'number')
  const types = [
    ...new Set(samples.map((sample) => (typeof sample === 'number' && !isId ? 'number' : typeOf(sample)))),
  ].sort()
  if (types.every((type) => type === 'null')) return {}
  const schema: JsonObject = { type: types.length === 1 ? (types[0] ?? null) : types }
  const objects = samples.filter(isObject)
  const keys = new Set(objects.flatMap((object) => Object.keys(object)))
  if (objects.length > 0) {
    const valuesOf = (key: string): Json[] =>
      objects.map((object) => own(object, key)).filter((value) => value !== undefined)
    schema.properties = Object.fromEntries([...keys].map((key) => [key, inferSchema(valuesOf(key), key)]))
    schema.additionalProperties = true
  }
  if (types.includes('array'))
    schema.items = inferSchema(
      samples.flatMap((sample) => (Array.isArray(sample) ? sample : [])),
      name.replace(/s$/, ''),
    )
  return schema
}
