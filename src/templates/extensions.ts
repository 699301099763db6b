/** What a plugin can add to the template languages. */
import { messageOf } from '../core/diagnostic.js'
import { copyOf, toJson, type Json, type JsonObject } from '../core/json.js'
import { AT_ONCE, refusePromise, ReturnedPromise, type PluginFunction } from '../fake/plugin-function.js'
import { toolsOf, type Tools } from '../fake/tools.js'
import type { TemplateLocation } from './location.js'
import type { TemplateRun } from './run.js'

/** An extension wins over the built-in of the same name. It must return its value, not a promise. */
export interface TemplateExtensions {
  /** JGD: `${name(a, b)}`, with none, one or two arguments. */
  keys?: Record<string, PluginFunction<[args: string[], tools: Tools]>>
  /** collections: `{ "gen": "name", ...options }`, with computed options already worked out. */
  generators?: Record<string, PluginFunction<[options: JsonObject, tools: Tools]>>
  /** `name(a, b)` in eval, in pipe and in a collections `expr`. Eval's named arguments come last, as one object. */
  functions?: Record<string, PluginFunction<[args: Json[], tools: Tools]>>
  /** eval: `input | name(a, b)`, with arguments as for a function. */
  filters?: Record<string, PluginFunction<[input: Json, args: Json[], tools: Tools]>>
}

/** Calls code that is not ours, and reports its failure at the place that asked for it. */
export function callExternal(name: string, location: TemplateLocation, call: () => unknown): Json {
  try {
    return toJson(refusePromise(`"${name}"`, call()))
  } catch (error) {
    if (error instanceof ReturnedPromise) throw location.error(error.diagnostic.cause, AT_ONCE)
    throw location.error(`"${name}" failed: ${messageOf(error).replace(/\.$/, '')}.`, 'Check what it is given.')
  }
}

/** The extension gets a copy of `given`, so that it cannot change the template or the output. */
export function callExtension<Given extends Json[]>(
  name: string,
  extension: (...args: [...Given, Tools]) => unknown,
  given: [...Given],
  run: TemplateRun,
  location: TemplateLocation,
): Json {
  return callExternal(name, location, () => extension(...copyOf(given), toolsOf(run.fake)))
}
