/** What a plugin can add to the template languages. */
import { messageOf } from '../documents/diagnostic.js'
import { toJson, type Json, type JsonObject } from '../documents/json.js'
import { toolsOf, type Tools } from '../fake/tools.js'
import type { Run } from './run.js'
import type { Site } from './site.js'

/** Each is by name, wins over a built-in of that name, and returns its value at once. */
export interface TemplateExtensions {
  /** JGD: `${name(a, b)}`, with none, one or two arguments. */
  keys?: Record<string, (args: string[], tools: Tools) => unknown>
  /** collections: `{ "gen": "name", ...options }`, with computed options already worked out. */
  generators?: Record<string, (options: JsonObject, tools: Tools) => unknown>
  /** `name(a, b)` in eval, in pipe and in a collections `expr`. Eval's named arguments come last, as one object. */
  functions?: Record<string, (args: Json[], tools: Tools) => unknown>
  /** eval: `input | name(a, b)`, with arguments as for a function. */
  filters?: Record<string, (input: Json, args: Json[], tools: Tools) => unknown>
}

/** Calls code that is not ours, and reports its failure at the place that asked for it. */
export function callForeign(name: string, site: Site, call: () => unknown): Json {
  try {
    const result = call()
    if (!(result instanceof Promise)) return toJson(result)
    // Its outcome no longer matters, and a rejection that nobody hears would end the process.
    result.catch(() => undefined)
  } catch (error) {
    throw site.error(`"${name}" failed: ${messageOf(error).replace(/\.$/, '')}.`, 'Check what it is given.')
  }
  throw site.error(`"${name}" returned a promise.`, 'Make it return its value at once.')
}

/** The extension gets a copy of `given`, which may be part of the template or of the output. */
export function callExtension<Given extends Json[]>(
  name: string,
  extension: (...args: [...Given, Tools]) => unknown,
  given: [...Given],
  run: Run,
  site: Site,
): Json {
  return run.foreign(() => callForeign(name, site, () => extension(...structuredClone(given), toolsOf(run.fake))))
}
