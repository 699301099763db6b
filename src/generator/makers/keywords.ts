/** Keywords that make a value themselves: `faker`, `chance`, `autoIncrement` and those of plugins. */
import { messageOf, SpecimenError, type Diagnostic } from '../../core/diagnostic.js'
import { getOrCreate } from '../../core/get-or-create.js'
import { asText, own, toJson, type Json } from '../../core/json.js'
import { childPointer } from '../../core/pointer.js'
import { compileCall, type Call, type Library } from '../../fake/calls.js'
import { ReturnedPromise } from '../../fake/plugin-function.js'
import { toolsOf } from '../../fake/tools.js'
import type { Schema } from '../../schema/schema.js'
import type { Planner } from '../planner.js'
import { callPlugin } from '../plugin.js'
import type { Maker, Run } from '../run.js'
import type { Shape } from '../shape.js'
import { formatMoment } from './moments.js'

type Source = (run: Run) => unknown

/** After this many values that break the schema, its constraints win over the keyword. */
const KEYWORD_ATTEMPTS = 8

export const CALL_KEYWORDS: Record<string, Library> = {
  faker: 'faker',
  'x-faker': 'faker',
  chance: 'chance',
  'x-chance': 'chance',
}

function cast(value: unknown, shape: Shape): Json {
  const types = shape.declaredTypes?.filter((type) => type !== 'null')
  const { format } = shape
  const isNumeric =
    types !== undefined && types.length > 0 && types.every((type) => type === 'number' || type === 'integer')
  if (value instanceof Date)
    return isNumeric ? value.getTime() : (formatMoment(value.getTime(), format ?? '') ?? value.toISOString())
  const json = toJson(value)
  if (isNumeric && !Number.isNaN(Number(json)))
    return types.includes('number') ? Number(json) : Math.floor(Number(json))
  if (types?.length !== 1) return json
  if (types[0] === 'boolean') return Boolean(json)
  if (types[0] !== 'string') return json
  const isDate = format?.startsWith('date') && typeof json === 'string' && !Number.isNaN(Date.parse(json))
  return (isDate && formatMoment(Date.parse(json), format ?? '')) || asText(json)
}

/** A call that cannot be made is a warning, and the value is made as if the keyword were not there. */
function callSource({ fake, extensions, document }: Planner, part: Schema, keyword: string, library: Library): Source {
  const place = (): ReturnType<typeof document.locate> => document.locate(childPointer(part.pointer, keyword))
  let call: Call | undefined
  let warning: Diagnostic | undefined
  try {
    call = compileCall(library, part.raw[keyword] ?? null, fake, extensions)
  } catch (error) {
    if (!(error instanceof SpecimenError)) throw error
    warning = { ...error.diagnostic, ...place() }
  }
  return (run) => {
    try {
      if (call) return call(run.fake)
    } catch (error) {
      if (error instanceof ReturnedPromise) throw new SpecimenError({ ...error.diagnostic, ...place() })
      warning ??= {
        ...place(),
        code: 'invalid-arguments',
        cause: `${library} failed: ${messageOf(error).split('\n')[0]}`,
        remedy: 'Check the arguments.',
      }
    }
    if (warning) run.warnings.add(warning)
    return undefined
  }
}

function pluginSource({ extensions, document }: Planner, part: Schema, keyword: string): Source | undefined {
  const name = own(extensions.keywords, keyword) ? keyword : keyword.replace(/^x-/, '')
  const define = own(extensions.keywords, name)
  if (!define) return undefined
  return (run) => {
    const state = getOrCreate(run.memory.keywordStates, name, () => ({}))
    const context = Object.assign(toolsOf(run.fake), {
      schema: part.raw,
      schemaPath: part.pointer,
      outputPath: run.trace?.pointer ?? '',
      state,
    })
    return callPlugin(`keyword "${name}"`, define, [part.raw[keyword] ?? null, context], () =>
      document.locate(childPointer(part.pointer, keyword)),
    )
  }
}

function counterSource(shape: Shape, part: Schema): Source {
  const { initialOffset } = part.raw
  const start = typeof initialOffset === 'number' ? initialOffset : Math.ceil(shape.highest('minimum', 1))
  return ({ memory: { counters } }) => {
    const next = (counters.get(part) ?? start - 1) + 1
    counters.set(part, next)
    return next
  }
}

function sourcesOf(planner: Planner, shape: Shape): Source[] {
  return shape.parts.flatMap((part) =>
    Object.keys(part.raw).flatMap((keyword) => {
      const library = own(CALL_KEYWORDS, keyword)
      if (library) return callSource(planner, part, keyword, library)
      if (/^(x-)?autoIncrement$/.test(keyword) && part.raw[keyword] === true) return counterSource(shape, part)
      return pluginSource(planner, part, keyword) ?? []
    }),
  )
}

export function withKeywords(planner: Planner, shape: Shape, maker: Maker): Maker {
  const sources = sourcesOf(planner, shape)
  if (sources.length === 0) return maker
  return (run, subject, hint, attempt) => {
    for (const source of attempt < KEYWORD_ATTEMPTS ? sources : []) {
      const value = source(run)
      if (value !== undefined) return run.count(cast(value, shape))
    }
    return maker(run, subject, hint, attempt < KEYWORD_ATTEMPTS ? attempt : attempt - KEYWORD_ATTEMPTS)
  }
}
