/** The functions and filters of the eval language. */
import { preview, type Json } from '../../core/json.js'
import { compileStrftime, isMoment, rfc3339, type DateFormat } from '../../fake/date-formats.js'
import { slugify } from '../../fake/words.js'
import type { Evaluation } from './evaluation.js'
import { asBoolean, asNumber, finite, wrongType, type Caller } from './operators.js'

/** `args` are in the order of the parameters, with gaps for those left out. A function has no `input`. */
type Apply = (args: (Json | undefined)[], evaluation: Evaluation, input: Json) => Json

export interface Builtin {
  /** The parameters' names. Without them, it takes any number of unnamed arguments. */
  parameters?: string[]
  required?: number
  /** `literals` are the arguments that are known when compiling. */
  prepare: (caller: Caller, written: string, literals: (Json | undefined)[]) => Apply
}

function asString(value: Json, caller: Caller): string {
  if (typeof value !== 'string') throw wrongType(caller, 'a string', value)
  return value
}

const textFilter = (change: (text: string, caller: Caller) => string): Builtin => ({
  parameters: [],
  prepare: (caller) => (_args, _evaluation, input) => change(asString(input, caller), caller),
})

const timeFilter = (usual: string): Builtin => ({
  parameters: ['format'],
  prepare(caller, _written, [literal = usual]) {
    const compile = (format: Json): DateFormat => caller.location.guard(() => compileStrftime(asString(format, caller)))
    const known = compile(literal)
    return ([format = usual], _evaluation, input) => {
      if (typeof input !== 'number' || !Number.isInteger(input) || !isMoment(input * 1000)) {
        throw wrongType(caller, 'a time in whole seconds since 1970', input)
      }
      return (format === literal ? known : compile(format))(input * 1000)
    }
  },
})

function slug(text: string, { name, location }: Caller): string {
  const result = slugify(text)
  if (result !== '' || text === '') return result
  throw location.error(`${name} leaves nothing of ${preview(text)}.`, 'Give it text with a Latin letter or a digit.')
}

/** Rounds halves away from zero. The decimal point is shifted in the text, since 1.005 * 100 is below 100.5. */
function rounded(number: number, places: number): number {
  const shifted = (value: number, by: number): number => {
    const [digits, exponent] = value.toExponential().split('e')
    return Number(`${digits}e${Number(exponent) + by}`)
  }
  const whole = Math.round(shifted(Math.abs(number), places))
  return Number.isFinite(whole) ? Math.sign(number) * shifted(whole, -places) + 0 : number
}

const round: Builtin = {
  parameters: ['precision'],
  prepare:
    (caller) =>
    ([precision = 0], _evaluation, input) => {
      const places = asNumber(precision, caller)
      if (!Number.isInteger(places) || Math.abs(places) > 20)
        throw wrongType(caller, 'a precision from -20 to 20', places)
      return rounded(asNumber(input, caller), places)
    },
}

export const FILTERS: Record<string, Builtin> = {
  lower: textFilter((text) => text.toLowerCase()),
  upper: textFilter((text) => text.toUpperCase()),
  trim: textFilter((text) => text.trim()),
  slugify: textFilter(slug),
  round,
  date: timeFilter('%Y-%m-%d'),
  time: timeFilter('%H:%M:%S'),
  datetime: timeFilter('%Y-%m-%dT%H:%M:%SZ'),
}

const numeric = (parameters: string[] | undefined, apply: (numbers: number[]) => number): Builtin => ({
  parameters,
  required: parameters?.length ?? 1,
  prepare: (caller) => (args) => finite(apply(args.map((value) => asNumber(value ?? null, caller))), caller),
})

export const FUNCTIONS: Record<string, Builtin> = {
  uuidv4: { parameters: [], prepare: () => (_args, evaluation) => evaluation.run.random.uuid() },
  now: {
    parameters: ['timestamp', 'utc'],
    prepare:
      (caller, written) =>
      ([timestamp = false, utc = written === 'NOW'], evaluation) => {
        const [inSeconds, inUtc] = [asBoolean(timestamp, caller), asBoolean(utc, caller)]
        evaluation.needsRealRun()
        const { now } = evaluation.run.fake
        return inSeconds ? Math.floor(now / 1000) : rfc3339(now, inUtc ? 0 : -new Date(now).getTimezoneOffset())
      },
  },
  pow: numeric(['base', 'exp'], ([base = NaN, exponent = NaN]) => base ** exponent),
  log10: numeric(['x'], ([x = NaN]) => Math.log10(x)),
  min: numeric(undefined, (numbers) => numbers.reduce((least, number) => Math.min(least, number))),
  max: numeric(undefined, (numbers) => numbers.reduce((most, number) => Math.max(most, number))),
}
