/** What host code can add to a generator. It belongs to that generator alone. */
import { messageOf, SpecimenError, type Place } from '../core/diagnostic.js'
import type { Json, JsonObject } from '../core/json.js'
import type { LibraryExtensions } from '../fake/calls.js'
import { refusePromise, ReturnedPromise, type PluginFunction } from '../fake/plugin-function.js'
import type { Random } from '../fake/random.js'
import type { Tools } from '../fake/tools.js'

export interface KeywordContext extends Tools {
  /** The schema that has the keyword, as written. */
  schema: JsonObject
  /** JSON Pointers to that schema, and to the value being made. */
  schemaPath: string
  outputPath: string
  /** State for this keyword alone, kept from one value to the next. */
  state: Record<string, unknown>
}

export interface SchemaExtensions extends LibraryExtensions {
  formats?: Record<string, (random: Random, tools: Tools) => string>
  /** A keyword matches its name with or without `x-`. Returning undefined leaves the value to Specimen. */
  keywords?: Record<string, PluginFunction<[value: Json, context: KeywordContext]>>
  /** Replaces each value, innermost first, once the whole has been checked. Returning undefined keeps it. */
  outputTransform?: PluginFunction<[value: Json, schema: JsonObject, outputPath: string]>
}

/** Calls a member of a plugin, such as `format "ticket"`, and reports its failure as the plugin's. */
export function callPlugin<Given extends unknown[]>(
  name: string,
  member: (...args: Given) => unknown,
  given: Given,
  place?: () => Place,
): unknown {
  const who = `The plugin's ${name}`
  try {
    if (typeof member !== 'function') throw new TypeError('it is not a function.')
    return refusePromise(who, member(...given))
  } catch (error) {
    const why = error instanceof ReturnedPromise ? error.diagnostic : { cause: `${who} failed: ${messageOf(error)}` }
    throw new SpecimenError({ ...place?.(), code: 'plugin-failed', ...why })
  }
}

export const hasPlugins = (extensions: object): boolean => Object.values(extensions).some(Boolean)
