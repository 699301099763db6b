/** An object of field definitions, with its bindings and spreads. */
import { asObject, isObject, own, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import { NOTHING, type Amount } from '../../core/size.js'
import type { TemplateLocation } from '../location.js'
import { fieldShape, type KnownShape } from '../shape.js'
import { keySize, sumOf } from '../sizes.js'
import type { BlockContext, Definition, ItemBinding, ItemScope } from './scope.js'

type Fill = (object: JsonObject, scope: ItemScope) => void
type Fields = KnownShape & { fields: Map<string, KnownShape> }

export interface Filler {
  /** Adds to an object that already exists, so that `this` can see it half made. */
  fill: Fill
  least: Amount
}

export const emptyShape = (): Fields => ({ fields: new Map() })

/** Reads a definition for a binding or a spread, where its value is not itself output. */
function readerOf({ read, produce }: Definition, location: TemplateLocation): (scope: ItemScope) => Json {
  return read ?? ((scope) => scope.run.budget.discarding(location, () => produce(scope)))
}

function readRenames(written: Json, location: TemplateLocation): [target: string, source: string][] {
  if (!Array.isArray(written) || written.length === 0 || !written.every((entry) => typeof entry === 'string')) {
    throw location.error(`"fields" is ${preview(written)}.`, 'List at least one, as "name" or "newName:name".')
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

  const read = readerOf(definition, location)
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
  const read = readerOf(definition, location)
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
  if (context.isMadeOfFields(written)) {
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

export function compileItemObject(written: JsonObject, context: BlockContext, location: TemplateLocation): Definition {
  const shape = emptyShape()
  const { fill, least } = compileFields(written, shape, context, location)
  const produce = (scope: ItemScope): Json => {
    const object: JsonObject = {}
    fill(object, scope)
    return object
  }
  return { least, produce, shape }
}
