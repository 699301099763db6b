/** What host code can add to a generator. It belongs to that generator alone. */
import type { Json, JsonObject } from '../documents/json.js'
import type { LibraryExtensions } from '../fake/calls.js'
import type { Random } from '../fake/random.js'
import type { Tools } from '../fake/tools.js'

export interface KeywordContext extends Tools {
  /** The schema that has the keyword, as written. */
  schema: JsonObject
  /** JSON Pointers to that schema, and to the value being made. */
  schemaPath: string
  outputPath: string
  /** This keyword's own, kept from one value to the next. */
  state: Record<string, unknown>
}

export interface SchemaExtensions extends LibraryExtensions {
  formats?: Record<string, (random: Random, tools: Tools) => string>
  /** Each answers to its name with or without `x-`. Returning undefined leaves the value to Specimen. */
  keywords?: Record<string, (value: Json, context: KeywordContext) => unknown>
  /** Replaces each value, innermost first, once the whole has been checked. */
  outputTransform?: (value: Json, schema: JsonObject, outputPath: string) => unknown
}
