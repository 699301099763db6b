/** Hands json-schema-faker what our own makers do not cover, or have failed at. */
import { generateSync, type GenerateSyncOptions, type JsonSchema as Written } from 'json-schema-faker'
import type { Json } from '../../core/json.js'
import type { Random } from '../../fake/random.js'
import { LIST_KEYWORDS, MAP_KEYWORDS, SUBSCHEMA_KEYWORDS, type Schema } from '../../schema/schema.js'
import { assertions } from '../../schema/to-ajv.js'
import type { Planner } from '../planner.js'
import type { Maker } from '../run.js'
import type { Shape } from '../shape.js'

const DELEGATED_ATTEMPTS = [10, 14, 18, 22]
const MOST_SCHEMAS = 200
const LARGEST_MINIMUM = 1000

/** json-schema-faker's `define` and `registerFormat` are process-wide, so everything is passed as an option. */
export function delegate(schema: Written, random: Random, options: GenerateSyncOptions = {}): Json | undefined {
  try {
    return generateSync(schema, { ...options, seed: random.int(1, 2 ** 31 - 1) }) as Json
  } catch {
    // json-schema-faker throws on what it cannot satisfy. That is one failed attempt, and the final check reports it.
    return undefined
  }
}

/** A schema without references or extension keywords. Undefined when it is recursive or large. */
function writeOut(root: Schema): Written | undefined {
  let budget = MOST_SCHEMAS
  const write = (schema: Schema): Written => {
    if (Math.max(schema.minItems ?? 0, schema.minLength ?? 0, schema.minProperties ?? 0) > LARGEST_MINIMUM) budget = 0
    if (schema.never || --budget < 0) return false
    const { minContains, maxContains, required } = schema
    const out: Record<string, unknown> = { ...assertions(schema), minContains, maxContains, required }
    if (schema.type?.length === 1) out.type = schema.type[0]
    for (const keyword of SUBSCHEMA_KEYWORDS) out[keyword] = schema[keyword] && write(schema[keyword])
    for (const keyword of LIST_KEYWORDS) out[keyword] = schema[keyword]?.map(write)
    for (const keyword of MAP_KEYWORDS) {
      out[keyword] =
        schema[keyword] && Object.fromEntries([...schema[keyword]].map(([name, member]) => [name, write(member)]))
    }
    const own = Object.fromEntries(Object.entries(out).filter(([, value]) => value !== undefined))
    return schema.ref ? { allOf: [write(schema.ref()), own] } : own
  }
  const written = write(root)
  return budget < 0 ? undefined : written
}

/** Gives some of a validating run's later attempts to json-schema-faker, which tackles `not` and `if` differently. */
export function withDelegation(planner: Planner, shape: Shape, maker: Maker): Maker {
  const isRare = shape.parts.some(
    (part) => part.not ?? part.if ?? part.contains ?? part.dependentSchemas ?? part.dependentRequired,
  )
  if (!isRare) return maker
  let writing: { written?: Written } | undefined
  const { optionalsProbability, maxDefaultItems } = planner.settings
  return (run, subject, hint, attempt) => {
    if (!DELEGATED_ATTEMPTS.includes(attempt)) return maker(run, subject, hint, attempt)
    const { written } = (writing ??= { written: writeOut(shape.schema) })
    const options = { optionalsProbability, maxDefaultItems, fillProperties: false }
    const value = written === undefined ? undefined : delegate(written, run.random, options)
    return value === undefined ? maker(run, subject, hint, attempt) : run.count(value)
  }
}
