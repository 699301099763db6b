/** Compiles JGD's entities and fields. What an object means is told by its shape. */
import { isObject, preview, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { leaf, literal, record, tuple } from '../producer.js'
import { readSeed } from '../seed.js'
import { SCALAR } from '../shape.js'
import { leastOf } from '../sizes.js'
import { asCount, counted, readCount } from './lists.js'
import { compileReference } from './references.js'
import type { Context, Field } from './scope.js'
import { compileString } from './strings.js'

const ENTITY_KEYS = ['fields', 'count', 'uniqueBy', 'unique_by', 'seed']
const NUMBER_KEYS = ['min', 'max', 'integer']

type Bounds = JsonObject & { min: number; max: number }

const isBounds = (value: Json | undefined): value is Bounds =>
  isObject(value) && typeof value.min === 'number' && typeof value.max === 'number'
const hasOf = (value: Json | undefined): value is JsonObject & { of: Json } => isObject(value) && value.of !== undefined
const hasOnly = (object: JsonObject, keys: string[]): boolean => Object.keys(object).every((key) => keys.includes(key))
const deeper = (context: Context): Context => ({ ...context, levels: context.levels + 1 })

function compileNumber(bounds: Bounds, site: TemplateLocation): Field {
  const { min, max, integer = false } = bounds
  site.warnOfOtherKeys(bounds, NUMBER_KEYS)
  if (typeof integer !== 'boolean') throw site.error(`"integer" is ${preview(integer)}.`, 'Write true or false.')
  if (min > max) throw site.error(`The number has min ${min} above max ${max}.`, 'Swap the two.')
  if (!Number.isFinite(max - min)) throw site.error('The range of the number is too wide.', 'Narrow it.')
  if (!integer) return leaf(site, ({ run }) => run.random.float(min, max), SCALAR)
  const [low, high] = [Math.ceil(min) + 0, Math.floor(max)]
  if (low > high) throw site.error(`No integer lies between ${min} and ${max}.`, 'Widen the range.')
  return leaf(site, ({ run }) => run.random.int(low, high), SCALAR)
}

function compileArray(array: JsonObject & { of: Json }, context: Context, site: TemplateLocation): Field {
  site.warnOfOtherKeys(array, ['of', 'count'])
  const count = readCount(array.count ?? 1, site.child('count'))
  return counted(compileField(array.of, deeper(context), site.child('of')), count, site)
}

function compileOptional(optional: JsonObject & { of: Json }, context: Context, site: TemplateLocation): Field {
  const { of, prob = 0.5 } = optional
  site.warnOfOtherKeys(optional, ['of', 'prob'])
  if (typeof prob !== 'number' || !(prob >= 0 && prob <= 1)) {
    throw site.child('prob').error(`"prob" is ${preview(prob)}.`, 'Write a probability from 0 to 1.')
  }
  const [present, absent] = [compileField(of, context, site.child('of')), literal(null, site)]
  return {
    produce: (scope) => (scope.run.random.bool(prob) ? present : absent).produce(scope),
    least: prob === 1 ? present.least : leastOf([present.least, absent.least]),
    shape: present.shape,
  }
}

function compileFields(fields: JsonObject, context: Context, site: TemplateLocation): Field {
  const compiled = Object.entries(fields).map(([name, value]): [string, Field] => [
    name,
    compileField(value, { ...context, field: name }, site.child(name)),
  ])
  return record(compiled, site)
}

function readUniqueBy(entity: JsonObject, fields: JsonObject, entitySite: TemplateLocation): string[] {
  const key = entity.uniqueBy === undefined ? 'unique_by' : 'uniqueBy'
  const [names, site] = [entity[key] ?? [], entitySite.child(key)]
  if (!Array.isArray(names) || !names.every((name) => typeof name === 'string')) {
    throw site.error(`"${key}" is ${preview(names)}.`, 'Write a list of field names.')
  }
  const missing = names.find((name) => !Object.hasOwn(fields, name))
  if (missing !== undefined) throw site.unknown(`The entity has no field "${missing}".`, missing, Object.keys(fields))
  if (names.length > 0 && entity.count === undefined) {
    site.warn(`"${key}" does nothing in an entity without a count.`, 'Give the entity the count.')
  }
  return names
}

export function compileEntity(entity: Json, context: Context, site: TemplateLocation): Field {
  if (!isObject(entity) || !isObject(entity.fields)) {
    throw site.error('An entity needs an object named "fields".', 'Write it as { "count": 3, "fields": { ... } }.')
  }
  site.warnOfOtherKeys(entity, ENTITY_KEYS)
  const { fields, count = null } = entity
  const uniqueBy = readUniqueBy(entity, fields, site)
  const item = compileFields(fields, count === null ? context : deeper(context), site.child('fields'))
  const whole = count === null ? item : counted(item, readCount(count, site.child('count')), site, uniqueBy)
  const seed = readSeed(entity, site)
  if (seed === undefined) return whole
  return { ...whole, produce: (scope) => scope.run.seeded(whole, seed, () => whole.produce(scope)) }
}

/** By its key: what shows that an object was meant as this kind of field, and how that is written. */
const NEAR_MISSES: Record<string, [signs: string[], form: string]> = {
  array: [['count', 'items', 'item'], '{ "count": 3, "of": ... }'],
  optional: [['prob'], '{ "prob": 0.5, "of": ... }'],
  number: [['min', 'max'], '{ "min": 1, "max": 9 }, with both numbers'],
}

function warnOfNearMiss(object: JsonObject, site: TemplateLocation): void {
  for (const [key, [signs, form]] of Object.entries(NEAR_MISSES)) {
    const inner = object[key]
    if (isObject(inner) && hasOnly(object, [key]) && signs.some((sign) => sign in inner))
      site.child(key).warn(`This is taken for a field named "${key}".`, `If that is not meant, write ${form}.`)
  }
}

function compileObject(object: JsonObject, context: Context, site: TemplateLocation): Field {
  const { array, fields, number, optional, ref } = object
  const only = (key: string): TemplateLocation => {
    site.warnOfOtherKeys(object, [key])
    return site.child(key)
  }
  if (hasOf(array)) return compileArray(array, context, only('array'))
  if (isObject(fields)) return compileEntity(object, context, site)
  if (isBounds(number)) return compileNumber(number, only('number'))
  if (hasOf(optional)) return compileOptional(optional, context, only('optional'))
  if (typeof ref === 'string') return compileReference(ref, context, only('ref'))
  if (hasOnly(object, NUMBER_KEYS) && isBounds(object)) return compileNumber(object, site)
  if (hasOnly(object, ['count', 'of']) && asCount(object.count) && hasOf(object)) {
    return compileArray(object, context, site)
  }
  warnOfNearMiss(object, site)
  return compileFields(object, context, site)
}

function compileField(value: Json, context: Context, site: TemplateLocation): Field {
  if (typeof value === 'string') return compileString(value, context, site)
  if (isObject(value)) return compileObject(value, context, site)
  if (!Array.isArray(value)) return literal(value, site)
  return tuple(
    value.map((element, index) => compileField(element, context, site.child(index))),
    site,
  )
}
