/** JGD's `ref`: a path into a complete entity, which draws an element wherever it meets an array. */
import { isObject, own, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { memberOf, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { leaf } from '../producer.js'
import type { Run } from '../run.js'
import { fieldShape, type Shape } from '../shape.js'
import type { Context, Field, JgdScope } from './scope.js'

/** Undefined for an empty array. */
function drawElement(start: Json, run: Run): Json | undefined {
  let value: Json | undefined = start
  while (Array.isArray(value)) value = value.length === 0 ? undefined : run.random.pick<Json>(value)
  return value
}

export function requestReader(path: string[], site: TemplateLocation): (scope: JgdScope) => Json {
  const keys = requestKeys(path, site)
  return ({ run }) =>
    keys.reduce<Json>(
      (value, key) => memberOf(/^-?\d+$/.test(key) ? value : (drawElement(value, run) ?? null), key),
      run.request,
    )
}

function entityShape(written: string, name: string, { entity, entities }: Context, site: TemplateLocation): Shape {
  const shape = entities?.get(name)
  if (shape) return shape
  if (!entities?.has(name)) refuseRequest(site, name)
  const cannot = `The reference "${written}" cannot be followed:`
  if (!entities) throw site.error(`${cannot} a template with "root" has no entities.`, 'Use "entities" instead.')
  if (!entities.has(name)) throw site.unknown(`${cannot} there is no entity "${name}".`, name, entities.keys())
  if (name === entity) throw site.error(`${cannot} "${name}" is still being generated.`, 'Name an earlier entity.')
  throw site.error(`${cannot} "${name}" comes later.`, `Move it before "${entity}".`)
}

export function compileReference(written: string, context: Context, site: TemplateLocation): Field {
  const [name = '', ...keys] = written.split('.')
  if (readsRequest(site, name, keys[0], context.entities?.get(name) !== undefined)) {
    return leaf(site, requestReader(keys, site))
  }
  const cannot = `The reference "${written}" cannot be followed:`
  let shape = entityShape(written, name, context, site)
  for (const key of keys) {
    while (shape.element) shape = shape.element
    const inner = fieldShape(shape, key)
    if (!inner) throw site.unknown(`${cannot} there is no field "${key}".`, key, shape.fields?.keys() ?? [])
    shape = inner
  }

  const empty = (): Error => site.error(`${cannot} it meets an empty list.`, 'Give that list a count of 1 or more.')
  const read = ({ output, run }: JgdScope): Json => {
    let value = own(output, name) ?? null
    if (Array.isArray(value) && value.length === 0) throw empty()
    for (const key of keys) {
      const holder = drawElement(value, run)
      if (holder === undefined) throw empty()
      const member = isObject(holder) ? own(holder, key) : undefined
      if (member === undefined) {
        throw site.error(`${cannot} the value drawn has no field "${key}".`, 'Refer only through what is always there.')
      }
      value = member
    }
    return value
  }
  return leaf(site, read, shape)
}
