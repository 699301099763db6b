/** Binds a call's name and arguments to a built-in or to a plugin's function or filter. */
import { own, type Json } from '../../core/json.js'
import type { Tools } from '../../fake/tools.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { FILTERS, FUNCTIONS, type Builtin } from './builtins.js'
import type { Evaluation } from './evaluation.js'
import type { Caller } from './operators.js'
import type { EvalCall } from './parse.js'

/** Takes the values of the arguments in the order that they were written. */
export type BoundCall = (values: Json[], evaluation: Evaluation, input: Json) => Json

function findIgnoringCase<T>(table: Record<string, T> = {}, name: string): T | undefined {
  return own(table, name) ?? Object.entries(table).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1]
}

/** For each parameter, which of the written arguments it takes. */
function assign({ args }: EvalCall, { parameters, required = 0 }: Builtin, caller: Caller): (number | undefined)[] {
  const { location } = caller
  const usage = parameters ? `It takes ${parameters.join(' and ') || 'none'}.` : 'It takes one or more numbers.'
  const sources: (number | undefined)[] = parameters?.map(() => undefined) ?? []
  let unnamed = 0
  args.forEach(({ name }, index) => {
    const position = name === undefined ? unnamed++ : (parameters?.indexOf(name.toLowerCase()) ?? -1)
    if (name !== undefined && position < 0) {
      throw location.unknown(`${caller.name} has no argument "${name}".`, name, parameters ?? [])
    }
    if (parameters && position >= parameters.length)
      throw location.error(`${caller.name} has too many arguments.`, usage)
    if (sources[position] !== undefined) {
      throw location.error(`${caller.name} is given "${parameters?.[position]}" twice.`, 'Remove one.')
    }
    sources[position] = index
  })
  if (args.length < required) throw location.error(`${caller.name} has too few arguments.`, usage)
  return sources
}

function bindBuiltin(call: EvalCall, builtin: Builtin, caller: Caller): BoundCall {
  const sources = assign(call, builtin, caller)
  const arrange = (values: (Json | undefined)[]): (Json | undefined)[] =>
    sources.map((source) => (source === undefined ? undefined : values[source]))
  const literals = call.args.map(({ value }) => (value.kind === 'literal' ? value.value : undefined))
  const apply = builtin.prepare(caller, call.name, arrange(literals))
  return (values, evaluation, input) => apply(arrange(values), evaluation, input)
}

function bindExtension(
  { name, args }: EvalCall,
  extension: (input: Json, args: Json[], tools: Tools) => unknown,
  location: TemplateLocation,
): BoundCall {
  return (values, evaluation, input) => {
    evaluation.needsRealRun()
    const given = values.filter((_value, index) => args[index]?.name === undefined)
    const named = args.flatMap(({ name }, index) =>
      name === undefined ? [] : [[name, values[index] ?? null] as const],
    )
    if (named.length > 0) given.push(Object.fromEntries(named))
    return callExtension<[Json, Json[]]>(name, extension, [input, given], evaluation.run, location)
  }
}

export function bindFunction(call: EvalCall, location: TemplateLocation): BoundCall {
  const { functions } = location.options.extensions ?? {}
  const extension = findIgnoringCase(functions, call.name)
  if (extension) return bindExtension(call, (_input, args, tools) => extension(args, tools), location)
  const builtin = findIgnoringCase(FUNCTIONS, call.name)
  if (builtin) return bindBuiltin(call, builtin, { name: `The function "${call.name}"`, location })
  throw location.unknown(`There is no function "${call.name}".`, call.name, Object.keys({ ...FUNCTIONS, ...functions }))
}

export function bindFilter(call: EvalCall, location: TemplateLocation): BoundCall {
  const { filters } = location.options.extensions ?? {}
  const extension = findIgnoringCase(filters, call.name)
  if (extension) return bindExtension(call, extension, location)
  const builtin = findIgnoringCase(FILTERS, call.name)
  if (builtin) return bindBuiltin(call, builtin, { name: `The filter "${call.name}"`, location })
  throw location.unknown(`There is no filter "${call.name}".`, call.name, Object.keys({ ...FILTERS, ...filters }))
}
