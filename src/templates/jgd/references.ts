/** JGD's `ref`: a path into a complete entity, which draws an element wherever it meets an array. */
import { isObject, own, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { memberOf, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { leaf } from '../producer.js'
import type { TemplateRun } from '../run.js'
import { fieldShape, type KnownShape } from '../shape.js'
import type { JgdContext, JgdField, JgdScope } from './scope.js'

/** Draws through nested arrays until it has a single value. An empty array gives undefined. */
function drawElement(start: Json, run: TemplateRun): Json | undefined {
  let value: Json | undefined = start
  while (Array.isArray(value)) value = value.length === 0 ? undefined : run.random.pick<Json>(value)
  return value
}

export function requestReader(path: string[], location: TemplateLocation): (run: TemplateRun) => Json {
  const keys = requestKeys(path, location)
  return (run) =>
    keys.reduce<Json>(
      (value, key) => memberOf(/^-?\d+$/.test(key) ? value : (drawElement(value, run) ?? null), key),
      run.request,
    )
}

function entityShape(
  written: string,
  name: string,
  { entity, entities }: JgdContext,
  location: TemplateLocation,
): KnownShape {
  const shape = entities?.get(name)
  if (shape) return shape
  if (!entities?.has(name)) refuseRequest(location, name)
  const cannot = `The reference "${written}" cannot be followed:`
  if (!entities) throw location.error(`${cannot} a template with "root" has no entities.`, 'Use "entities" instead.')
  if (!entities.has(name)) throw location.unknown(`${cannot} there is no entity "${name}".`, name, entities.keys())
  if (name === entity) throw location.error(`${cannot} "${name}" is still being generated.`, 'Name an earlier entity.')
  throw location.error(`${cannot} "${name}" comes later.`, `Move it before "${entity}".`)
}

export function compileJgdReference(written: string, context: JgdContext, location: TemplateLocation): JgdField {
  const [name = '', ...keys] = written.split('.')
  if (readsRequest(location, name, keys[0], context.entities?.get(name) !== undefined)) {
    const readRequest = requestReader(keys, location)
    return leaf(location, ({ run }) => readRequest(run))
  }
  const cannot = `The reference "${written}" cannot be followed:`
  let shape = entityShape(written, name, context, location)
  for (const key of keys) {
    while (shape.element) shape = shape.element
    const inner = fieldShape(shape, key)
    if (!inner) throw location.unknown(`${cannot} there is no field "${key}".`, key, shape.fields?.keys() ?? [])
    shape = inner
  }

  const empty = (): Error => location.error(`${cannot} it meets an empty list.`, 'Give that list a count of 1 or more.')
  const read = ({ output, run }: JgdScope): Json => {
    let value = own(output, name) ?? null
    if (Array.isArray(value) && value.length === 0) throw empty()
    for (const key of keys) {
      const holder = drawElement(value, run)
      if (holder === undefined) throw empty()
      const member = isObject(holder) ? own(holder, key) : undefined
      if (member === undefined) {
        throw location.error(
          `${cannot} the value drawn has no field "${key}".`,
          'Refer only through what is always there.',
        )
      }
      value = member
    }
    return value
  }
  return leaf(location, read, shape)
}
