/** The options that change a value after it is checked. The user asked for them, so they may break the schema. */
import type { query } from 'jsonpath-rfc9535'
import { messageOf, SpecimenError } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { asObject, asString, isObject, mapValues, toJson, type Json, type JsonObject } from '../core/json.js'
import { onDemand } from '../core/on-demand.js'
import { childPointer } from '../core/pointer.js'
import { refuseIfPast, roughAmountOf } from '../core/size.js'
import type { Schema } from '../schema/schema.js'
import type { Settings } from './options.js'
import type { Planner } from './planner.js'
import { callPlugin } from './plugin.js'
import type { Run } from './run.js'

const jsonPath = onDemand<{ query: typeof query }>('jsonpath-rfc9535')

type Visit = (value: Json, pointer: string) => Json

/** A copy with every value replaced, innermost first. */
function rebuild(value: Json, pointer: string, visit: Visit): Json {
  const member = (inner: Json, key: string | number): Json => rebuild(inner, childPointer(pointer, key), visit)
  return visit(Array.isArray(value) ? value.map(member) : isObject(value) ? mapValues(value, member) : value, pointer)
}

function matchesOf({ document }: Planner, holder: Schema, root: Json, path: string): Json[] {
  try {
    return jsonPath().query(root, path)
  } catch (error) {
    const cause = `"${path}" is not a JSONPath: ${messageOf(error)}`
    throw new SpecimenError({
      ...document.locate(childPointer(holder.pointer, 'jsonPath')),
      code: 'invalid-arguments',
      cause,
      remedy: 'Write it like $.users[*].id.',
    })
  }
}

/** Gives each value that has the `jsonPath` keyword one of the values that its path finds. */
function resolveJsonPaths(planner: Planner, root: Json, run: Run): Json {
  const found = new Map<Schema, { matches: Json[]; used: number }>()
  return rebuild(root, '', (value, pointer) => {
    const holder = run.trace?.plans.get(pointer)?.shape.parts.find(({ raw }) => raw.jsonPath !== undefined)
    if (!holder) return value
    const { path = holder.raw.jsonPath, cycle, reverse, count } = asObject(holder.raw.jsonPath)
    const entry = getOrCreate(found, holder, () => ({
      matches: matchesOf(planner, holder, root, asString(path) ?? ''),
      used: 0,
    }))
    const { matches } = entry
    if (matches.length === 0) return value
    const copy = (): Json => {
      const turn = entry.used++ % matches.length
      const match = cycle ? (matches.at(reverse ? -1 - turn : turn) ?? null) : run.random.pick(matches)
      // A copy costs nothing to make, but is written out in full, so it counts.
      run.recount(undefined, match)
      return match
    }
    const isList = typeof count === 'number' && count > 1
    run.recount(value, isList ? [] : undefined)
    if (!isList) return copy()
    run.checkLimits(count)
    return Array.from({ length: count }, copy)
  })
}

function tidier(settings: Settings): ((object: JsonObject) => JsonObject) | undefined {
  const { ignoreProperties = [], pruneProperties = [], omitNulls, sortProperties } = settings
  const dropped = [...ignoreProperties, ...pruneProperties].map((name) =>
    typeof name === 'string' ? name : new RegExp(name.source, name.flags),
  )
  if (dropped.length === 0 && !omitNulls && !sortProperties) return undefined
  const isKept = ([name, value]: [string, Json]): boolean =>
    !(omitNulls && value === null) &&
    !dropped.some((drop) => (typeof drop === 'string' ? drop === name : drop.test(name)))
  return (object) => {
    const entries = Object.entries(object).filter(isKept)
    return Object.fromEntries(sortProperties ? entries.sort(([a], [b]) => (a < b ? -1 : 1)) : entries)
  }
}

/** Whether post-processing may replace values, and so needs to know the plan of each. */
export const changesValues = ({ settings, extensions }: Planner): boolean =>
  Boolean(settings.resolveJsonPath) || extensions.outputTransform !== undefined

export function postProcess(planner: Planner, made: Json, run: Run): Json {
  const { settings } = planner
  const { outputTransform } = planner.extensions
  const root = settings.resolveJsonPath ? resolveJsonPaths(planner, made, run) : made
  const tidy = tidier(settings)
  if (!tidy && !outputTransform) return root
  const result = rebuild(root, '', (value, pointer) => {
    const tidied = tidy && isObject(value) ? tidy(value) : value
    const schema = run.trace?.plans.get(pointer)?.shape.parts.find((part) => !part.ref)?.raw ?? {}
    const replaced = outputTransform
      ? callPlugin('outputTransform', outputTransform, [tidied, schema, pointer])
      : undefined
    if (replaced === undefined) return tidied
    const json = toJson(replaced)
    run.recount(value, json)
    return json
  })
  // A plugin may also have changed an object in place.
  if (outputTransform) refuseIfPast(roughAmountOf(result), run.limits)
  return result
}
