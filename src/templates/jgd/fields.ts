/** Compiles JGD's entities and fields. What an object means is told by its shape. */
import { isObject, preview, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { leaf, literal, record, tuple } from '../producer.js'
import { readSeed } from '../seed.js'
import { SCALAR } from '../shape.js'
import { leastOf } from '../sizes.js'
import { asCount, countedList, readCount } from './lists.js'
import { compileJgdReference } from './references.js'
import type { JgdContext, JgdField } from './scope.js'
import { compileJgdString } from './strings.js'

const ENTITY_KEYS = ['fields', 'count', 'uniqueBy', 'unique_by', 'seed']
const NUMBER_KEYS = ['min', 'max', 'integer']

type Bounds = JsonObject & { min: number; max: number }

const isBounds = (value: Json | undefined): value is Bounds =>
  isObject(value) && typeof value.min === 'number' && typeof value.max === 'number'
const hasOf = (value: Json | undefined): value is JsonObject & { of: Json } => isObject(value) && value.of !== undefined
const hasOnly = (object: JsonObject, keys: string[]): boolean => Object.keys(object).every((key) => keys.includes(key))
const deeper = (context: JgdContext): JgdContext => ({ ...context, levels: context.levels + 1 })

function compileNumber(bounds: Bounds, location: TemplateLocation): JgdField {
  const { min, max, integer = false } = bounds
  location.warnOfOtherKeys(bounds, NUMBER_KEYS)
  if (typeof integer !== 'boolean') throw location.error(`"integer" is ${preview(integer)}.`, 'Write true or false.')
  if (min > max) throw location.error(`The number has min ${min} above max ${max}.`, 'Swap the two.')
  if (!Number.isFinite(max - min)) throw location.error('The range of the number is too wide.', 'Narrow it.')
  if (!integer) return leaf(location, ({ run }) => run.random.float(min, max), SCALAR)
  const [low, high] = [Math.ceil(min) + 0, Math.floor(max)]
  if (low > high) throw location.error(`No integer lies between ${min} and ${max}.`, 'Widen the range.')
  return leaf(location, ({ run }) => run.random.int(low, high), SCALAR)
}

function compileArray(array: JsonObject & { of: Json }, context: JgdContext, location: TemplateLocation): JgdField {
  location.warnOfOtherKeys(array, ['of', 'count'])
  const count = readCount(array.count ?? 1, location.child('count'))
  return countedList(compileField(array.of, deeper(context), location.child('of')), count, location)
}

function compileOptional(
  optional: JsonObject & { of: Json },
  context: JgdContext,
  location: TemplateLocation,
): JgdField {
  const { of, prob = 0.5 } = optional
  location.warnOfOtherKeys(optional, ['of', 'prob'])
  if (typeof prob !== 'number' || !(prob >= 0 && prob <= 1)) {
    throw location.child('prob').invalid(prob, 'Write a probability from 0 to 1.')
  }
  const [present, absent] = [compileField(of, context, location.child('of')), literal(null, location)]
  return {
    produce: (scope) => (scope.run.random.bool(prob) ? present : absent).produce(scope),
    least: prob === 1 ? present.least : leastOf([present.least, absent.least]),
    shape: present.shape,
  }
}

function compileFields(fields: JsonObject, context: JgdContext, location: TemplateLocation): JgdField {
  const compiled = Object.entries(fields).map(([name, value]): [string, JgdField] => [
    name,
    compileField(value, { ...context, field: name }, location.child(name)),
  ])
  return record(compiled, location)
}

function readUniqueBy(entity: JsonObject, fields: JsonObject, entityLocation: TemplateLocation): string[] {
  const key = entity.uniqueBy === undefined ? 'unique_by' : 'uniqueBy'
  const [names, location] = [entity[key] ?? [], entityLocation.child(key)]
  if (!Array.isArray(names) || !names.every((name) => typeof name === 'string')) {
    throw location.invalid(names, 'Write a list of field names.')
  }
  const missing = names.find((name) => !Object.hasOwn(fields, name))
  if (missing !== undefined)
    throw location.unknown(`The entity has no field "${missing}".`, missing, Object.keys(fields))
  if (names.length > 0 && entity.count === undefined) {
    location.warn(`"${key}" does nothing in an entity without a count.`, 'Give the entity the count.')
  }
  return names
}

export function compileEntity(entity: Json, context: JgdContext, location: TemplateLocation): JgdField {
  if (!isObject(entity) || !isObject(entity.fields)) {
    throw location.error('An entity needs an object named "fields".', 'Write it as { "count": 3, "fields": { ... } }.')
  }
  location.warnOfOtherKeys(entity, ENTITY_KEYS)
  const { fields, count = null } = entity
  const uniqueBy = readUniqueBy(entity, fields, location)
  const item = compileFields(fields, count === null ? context : deeper(context), location.child('fields'))
  const whole = count === null ? item : countedList(item, readCount(count, location.child('count')), location, uniqueBy)
  const seed = readSeed(entity, location)
  if (seed === undefined) return whole
  return { ...whole, produce: (scope) => scope.run.seeded(whole, seed, () => whole.produce(scope)) }
}

/** For each kind of field, the inner keys that suggest it was meant, and the right way to write it. */
const NEAR_MISSES: Record<string, [signs: string[], form: string]> = {
  array: [['count', 'items', 'item'], '{ "count": 3, "of": ... }'],
  optional: [['prob'], '{ "prob": 0.5, "of": ... }'],
  number: [['min', 'max'], '{ "min": 1, "max": 9 }, with both numbers'],
}

function warnOfNearMiss(object: JsonObject, location: TemplateLocation): void {
  for (const [key, [signs, form]] of Object.entries(NEAR_MISSES)) {
    const inner = object[key]
    if (isObject(inner) && hasOnly(object, [key]) && signs.some((sign) => sign in inner))
      location.child(key).warn(`This is taken for a field named "${key}".`, `If that is not meant, write ${form}.`)
  }
}

function compileObject(object: JsonObject, context: JgdContext, location: TemplateLocation): JgdField {
  const { array, fields, number, optional, ref } = object
  const only = (key: string): TemplateLocation => {
    location.warnOfOtherKeys(object, [key])
    return location.child(key)
  }
  if (hasOf(array)) return compileArray(array, context, only('array'))
  if (isObject(fields)) return compileEntity(object, context, location)
  if (isBounds(number)) return compileNumber(number, only('number'))
  if (hasOf(optional)) return compileOptional(optional, context, only('optional'))
  if (typeof ref === 'string') return compileJgdReference(ref, context, only('ref'))
  if (hasOnly(object, NUMBER_KEYS) && isBounds(object)) return compileNumber(object, location)
  if (hasOnly(object, ['count', 'of']) && asCount(object.count) && hasOf(object)) {
    return compileArray(object, context, location)
  }
  warnOfNearMiss(object, location)
  return compileFields(object, context, location)
}

function compileField(value: Json, context: JgdContext, location: TemplateLocation): JgdField {
  if (typeof value === 'string') return compileJgdString(value, context, location)
  if (isObject(value)) return compileObject(value, context, location)
  if (!Array.isArray(value)) return literal(value, location)
  return tuple(value, location, (element, at) => compileField(element, context, at))
}
