/** Tells what kind of field definition a value is, and compiles it. */
import { asText, isObject, own, preview, type Json, type JsonObject } from '../../core/json.js'
import { repeatedList, type Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { leaf, literal, tuple } from '../producer.js'
import { SCALAR, UNKNOWN } from '../shape.js'
import { compileExprText } from './expressions.js'
import { findGenerator } from './generators.js'
import { compileItemObject } from './objects.js'
import { checkRange, prepareWith, SIZE } from './options.js'
import { parseReference } from './parse-reference.js'
import { compileItemReference } from './references.js'
import type { BlockContext, Definition, ValueReader } from './scope.js'
import { compileFilter, SEQUENTIAL } from './selection.js'

function textOf(object: JsonObject, key: string, location: TemplateLocation): string {
  const value = object[key] ?? null
  if (typeof value === 'string') return value
  throw location.child(key).error(`"${key}" is ${preview(value)}.`, 'Write it as a string.')
}

function compileGenerator(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  const name = textOf(written, 'gen', location)
  const options = Object.fromEntries(Object.entries(written).filter(([key]) => !/^(gen|filter|fields)$/.test(key)))
  const filter = compileFilter(written.filter, context, location.child('filter'))
  return findGenerator(name, location)({ name, options, filter, context, location })
}

function mapped({ read }: ValueReader, map: Json, location: TemplateLocation): ValueReader {
  if (!isObject(map))
    throw location.error(`"map" is ${preview(map)}.`, 'Write an object from each value to its result.')
  return {
    read(scope) {
      const value = read(scope)
      const result = own(map, asText(value))
      if (result !== undefined || value === null) return result ?? null
      throw location.unknown(`The map has no key ${preview(asText(value))}.`, asText(value), Object.keys(map))
    },
    shape: UNKNOWN,
  }
}

function compileRef(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  location.warnOfOtherKeys(written, ['ref', 'sequential', 'filter', 'fields', 'map'])
  const parsed = parseReference(textOf(written, 'ref', location), location)
  const reference = compileItemReference(parsed, context, location, {
    sequential: SEQUENTIAL(written.sequential ?? false, 'sequential', location.child('sequential')),
    filter: compileFilter(written.filter, context, location.child('filter')),
  })
  const { read, shape } = written.map === undefined ? reference : mapped(reference, written.map, location.child('map'))
  return { ...leaf(location, read, shape), read }
}

function compileCounted(
  { count = null, ...rest }: JsonObject,
  context: BlockContext,
  location: TemplateLocation,
): Definition {
  const { value } = rest
  const item =
    value !== undefined && Object.keys(rest).length === 1
      ? context.compile(value, location.child('value'))
      : context.compile(rest, location)
  return repeatedList(item, location, SIZE(count, 'count', location.child('count')))
}

/** An array's size may be written out, drawn from a range or computed. */
function compileArray({ item, ...sizes }: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  if (item === undefined) throw location.error('The array has no "item".', 'Say what each element is.')
  const options = { size: SIZE, minSize: SIZE, maxSize: SIZE }
  const { get, fixed } = prepareWith(options, sizes, { owner: 'An array', context, location }, (values): Range => {
    const { size, minSize = size ?? 0, maxSize = size ?? 10 } = values
    checkRange(minSize, maxSize, ['minSize', 'maxSize'], location)
    return [minSize, maxSize]
  })
  const hasRange = sizes.minSize !== undefined || sizes.maxSize !== undefined
  if ((sizes.size !== undefined) === hasRange) {
    const cause = hasRange ? 'The array has both a "size" and a range.' : 'The array has no size.'
    throw location.error(cause, 'Give either "size", or "minSize" and "maxSize".')
  }
  const element = context.compile(item, location.child('item'))
  return repeatedList(element, location, fixed?.[0] ?? 0, (scope) => scope.run.random.int(...get(scope)))
}

type Compile = (written: JsonObject, context: BlockContext, location: TemplateLocation) => Definition

/** The compiler for a definition of this kind, or undefined for a plain object of fields. */
function kindOf(written: JsonObject): Compile | undefined {
  const { count, gen, ref, expr, array } = written
  if (typeof count === 'number' && Object.keys(written).length > 1) return compileCounted
  if (expr !== undefined) return compileExpr
  if (gen !== undefined) return compileGenerator
  if (ref !== undefined) return compileRef
  if (!isObject(array)) return undefined
  return (_written, context, location) => {
    location.warnOfOtherKeys(written, ['array'])
    return compileArray(array, context, location.child('array'))
  }
}

function compileExpr(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  const rival = ['gen', 'ref', 'array'].find((key) => written[key] !== undefined)
  if (rival) throw location.error(`The field has both "expr" and "${rival}".`, 'Keep one of them.')
  location.warnOfOtherKeys(written, ['expr'])
  return leaf(location, compileExprText(textOf(written, 'expr', location), context, location), SCALAR)
}

export const isMadeOfFields = (written: Json): written is JsonObject => isObject(written) && !kindOf(written)

export function compileDefinition(written: Json, context: BlockContext, location: TemplateLocation): Definition {
  if (isObject(written)) return (kindOf(written) ?? compileItemObject)(written, context, location)
  if (!Array.isArray(written)) return literal(written, location)
  return tuple(
    written.map((element, index) => compileDefinition(element, context, location.child(index))),
    location,
  )
}
