/** The options of a generator, each either written out or computed anew for every value. */
import { isObject, own, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { discarded } from '../producer.js'
import type { BlockContext, ItemScope } from './scope.js'

/** Checks an option's value, and gives it in the form that the generator wants. */
export type OptionParser<T> = (value: Json, name: string, location: TemplateLocation) => T
export type OptionParsers = Record<string, OptionParser<unknown>>
export type OptionValues<O extends OptionParsers> = { [Name in keyof O]?: ReturnType<O[Name]> }

export function option<T>(wanted: string, read: (value: Json) => T | undefined): OptionParser<T> {
  return (value, name, location) => {
    const result = read(value)
    if (result === undefined) throw location.error(`The option "${name}" is ${preview(value)}.`, `It takes ${wanted}.`)
    return result
  }
}

/** A number may come as text, as it does from a CSV cell or a query string. */
export function numberOption(wanted: string, isValid: (number: number) => boolean = () => true): OptionParser<number> {
  return option(wanted, (value) => {
    const number = typeof value === 'string' && /^[+-]?\d+(\.\d+)?$/.test(value) ? Number(value) : value
    return typeof number === 'number' && Number.isFinite(number) && isValid(number) ? number : undefined
  })
}

export const NUMBER = numberOption('a number')
export const INTEGER = numberOption('an integer', Number.isInteger)
export const SIZE = numberOption('a whole number from 0', (number) => Number.isInteger(number) && number >= 0)
export const TEXT = option('text', (value) => (typeof value === 'string' && value !== '' ? value : undefined))

function isComputed(value: Json): boolean {
  if (Array.isArray(value)) return value.some(isComputed)
  return isObject(value) && ['gen', 'ref', 'expr'].some((key) => Object.hasOwn(value, key))
}

export interface PreparedOptions<T> {
  get: (scope: ItemScope) => T
  /** What `get` always gives, when no option is computed. */
  fixed?: T
}

/** Runs `prepare` once if it can, and otherwise for each value. Null leaves an option at its default. */
export function prepareWith<O extends OptionParsers, T>(
  options: O,
  written: JsonObject,
  { owner, context, location }: { owner: string; context: BlockContext; location: TemplateLocation },
  prepare: (values: OptionValues<O>) => T,
): PreparedOptions<T> {
  const constants: Record<string, unknown> = {}
  const computed: ((values: Record<string, unknown>, scope: ItemScope) => void)[] = []
  for (const [name, value] of Object.entries(written)) {
    const [read, optionLocation] = [own(options, name), location.child(name)]
    if (!read) throw optionLocation.unknown(`${owner} has no option "${name}".`, name, Object.keys(options))
    const assign = (values: Record<string, unknown>, given: Json): void => {
      if (given !== null) setOwn(values, name, read(given, name, optionLocation))
    }
    if (!isComputed(value)) assign(constants, value)
    else {
      const compute = discarded(context.compile(value, optionLocation), optionLocation)
      computed.push((values, scope) => assign(values, compute(scope)))
    }
  }
  if (computed.length === 0) {
    const fixed = prepare(constants as OptionValues<O>)
    return { get: () => fixed, fixed }
  }
  return {
    get(scope) {
      const values = { ...constants }
      for (const compute of computed) compute(values, scope)
      return prepare(values as OptionValues<O>)
    },
  }
}

export function checkRange(min: number, max: number, [low, high]: [string, string], location: TemplateLocation): void {
  if (min > max)
    throw location.error(`"${low}" (${min}) is above "${high}" (${max}).`, `Lower "${low}" or raise "${high}".`)
  if (!Number.isFinite(max - min))
    throw location.error(`"${low}" and "${high}" are too far apart.`, 'Narrow the range.')
}
