/** Compiles field definitions: generators, references, arrays, and objects with their bindings and spreads. */
import { asObject, asText, isObject, own, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import { NOTHING, type Amount } from '../../core/size.js'
import { repeatedList, type Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { discarded, leaf, literal, tuple } from '../producer.js'
import { fieldShape, SCALAR, UNKNOWN, type KnownShape } from '../shape.js'
import { keySize, sumOf } from '../sizes.js'
import { compileExprText } from './expressions.js'
import { findGenerator } from './generators.js'
import { checkRange, prepareWith, SIZE } from './options.js'
import { parseReference } from './parse-reference.js'
import { compileItemReference } from './references.js'
import type { BlockContext, Definition, ItemBinding, ItemScope, ValueReader } from './scope.js'
import { compileFilter, SEQUENTIAL } from './selection.js'

function textOf(object: JsonObject, key: string, location: TemplateLocation): string {
  const value = object[key] ?? null
  if (typeof value === 'string') return value
  throw location.child(key).invalid(value, 'Write it as a string.')
}

function compileGenerator(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  const name = textOf(written, 'gen', location)
  const options = Object.fromEntries(Object.entries(written).filter(([key]) => !/^(gen|filter|fields)$/.test(key)))
  const filter = compileFilter(written.filter, context, location.child('filter'))
  return findGenerator(name, location)({ name, options, filter, context, location })
}

function mapped({ read }: ValueReader, map: Json, location: TemplateLocation): ValueReader {
  if (!isObject(map)) throw location.invalid(map, 'Write an object from each value to its result.')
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

type Fill = (object: JsonObject, scope: ItemScope) => void
type Fields = KnownShape & { fields: Map<string, KnownShape> }

export interface Filler {
  /** Adds to an object that already exists, so that `this` can see it half made. */
  fill: Fill
  least: Amount
}

export const emptyShape = (): Fields => ({ fields: new Map() })

function readRenames(written: Json, location: TemplateLocation): [target: string, source: string][] {
  if (!Array.isArray(written) || written.length === 0 || !written.every((entry) => typeof entry === 'string')) {
    throw location.invalid(written, 'List at least one, as "name" or "newName:name".')
  }
  return written.map((entry) => {
    const colon = entry.indexOf(':')
    return colon < 0 ? [entry, entry] : [entry.slice(0, colon).trim(), entry.slice(colon + 1).trim()]
  })
}

function compileSpread(written: Json, shape: Fields, context: BlockContext, location: TemplateLocation): Filler {
  const { gen, ref, count, fields } = asObject(written)
  if ((gen === undefined && ref === undefined) || count !== undefined) {
    throw location.error(
      'A spread needs a "ref" or a "gen" that gives one object.',
      'Write it as { "ref": "users[*]" }.',
    )
  }
  const notAnObject = (what: string): Error =>
    location.error(`The spread of ${preview(ref ?? gen ?? null)} gives ${what}.`, 'Spread only an object.')
  const definition = context.compile(written, location)
  const source = definition.shape
  if (source.isScalar && !source.isNull) throw notAnObject('a single value')
  const renames = fields === undefined ? undefined : readRenames(fields, location.child('fields'))
  const known = [...(source.fields?.keys() ?? [])]
  for (const [target, key] of renames ?? known.map((key) => [key, key] as const)) {
    const inner = fieldShape(source, key)
    if (inner) shape.fields.set(target, inner)
    else location.child('fields').warnUnknown(`The spread never has a field "${key}".`, key, known)
  }
  shape.open ||= !renames && (source.open || !source.fields)

  const read = definition.read ?? discarded(definition, location)
  const fill: Fill = (object, scope) => {
    const { run } = scope
    const value = read(scope)
    if (value === null) return
    if (!isObject(value)) throw notAnObject(preview(value))
    for (const [target, key] of renames ?? Object.keys(value).map((key) => [key, key] as const)) {
      const member = own(value, key)
      if (member === undefined) continue
      run.budget.spend(0, keySize(target) + 1, location)
      setOwn(object, target, run.output(member, location))
    }
  }
  return { fill, least: NOTHING }
}

function compileBinding(name: string, written: Json, context: BlockContext, location: TemplateLocation): Filler {
  const definition = context.compile(written, location)
  const binding: ItemBinding = { shape: definition.shape }
  const read = definition.read ?? discarded(definition, location)
  context.bindings.set(name, binding)
  return { fill: (_object, scope) => void scope.bindings.set(binding, read(scope)), least: NOTHING }
}

function compileField(
  key: string,
  written: Json,
  shape: Fields,
  context: BlockContext,
  location: TemplateLocation,
): Filler {
  const size = keySize(key) + 1
  const withKey = (value: Amount): Amount => sumOf([value, { values: 0, size }])
  if (isObject(written) && !kindOf(written)) {
    const innerShape = emptyShape()
    shape.fields.set(key, innerShape)
    const inner = compileFields(written, innerShape, context, location)
    const fill: Fill = (object, scope) => {
      const nested: JsonObject = {}
      scope.run.budget.spend(0, size, location)
      setOwn(object, key, nested)
      inner.fill(nested, scope)
    }
    return { fill, least: withKey(inner.least) }
  }
  const definition = context.compile(written, location)
  const { produce } = definition
  if (isObject(written) && written.fields !== undefined) {
    location.child('fields').warn('"fields" does nothing outside a spread.', 'Start the key with "...".')
  }
  shape.fields.set(key, definition.shape)
  const fill: Fill = (object, scope) => {
    scope.run.budget.spend(0, size, location)
    setOwn(object, key, produce(scope))
  }
  return { fill, least: withKey(definition.least) }
}

/** `shape` gains each field as it is compiled, which is how `this` knows what comes before it. */
export function compileFields(
  written: JsonObject,
  shape: Fields,
  context: BlockContext,
  location: TemplateLocation,
): Filler {
  const { bindings, unfinished } = context
  const hidden = Object.keys(written).map((key) => [key, bindings.get(key)] as const)
  unfinished.add(shape)
  const fillers = Object.entries(written).map(([key, value]) => {
    if (key.startsWith('...')) return compileSpread(value, shape, context, location.child(key))
    if (key.startsWith('$')) return compileBinding(key, value, context, location.child(key))
    return compileField(key, value, shape, context, location.child(key))
  })
  unfinished.delete(shape)
  // A nested binding hides an outer one of its name only to the end of its own object.
  for (const [name, binding] of hidden) if (binding) bindings.set(name, binding)
  return {
    least: sumOf([{ values: 1, size: 1 }, ...fillers.map(({ least }) => least)]),
    fill(object, scope) {
      scope.run.budget.spend(1, 1, location)
      for (const { fill } of fillers) fill(object, scope)
    },
  }
}

function compileItemObject(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  const shape = emptyShape()
  const { fill, least } = compileFields(written, shape, context, location)
  const produce = (scope: ItemScope): Json => {
    const object: JsonObject = {}
    fill(object, scope)
    return object
  }
  return { least, produce, shape }
}

export function compileDefinition(written: Json, context: BlockContext, location: TemplateLocation): Definition {
  if (isObject(written)) return (kindOf(written) ?? compileItemObject)(written, context, location)
  if (!Array.isArray(written)) return literal(written, location)
  return tuple(written, location, context.compile)
}
