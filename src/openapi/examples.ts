/** Documented examples. */
import { isObject, mapValues, type Json } from '../core/json.js'
import { LimitError, type Limits } from '../core/limits.js'
import { childPointer, refToPointer, valueAt } from '../core/pointer.js'
import type { Document } from '../documents/document.js'
import type { Example } from './model.js'
import type { DescriptionNode } from './node.js'

const EXAMPLE_FIELDS = /^(value|dataValue|serializedValue|externalValue|summary|description|x-.*)$/

function readExample(name: string, node: DescriptionNode): Example[] {
  const { pointer, fields } = node
  if (node.value === undefined) return []
  const known = Object.keys(fields).filter((key) => EXAMPLE_FIELDS.test(key))
  const isExampleObject = 'value' in fields || (known.length > 0 && known.length === Object.keys(fields).length)
  // The value is often written straight under the name, without `value:`.
  if (!isExampleObject) return [{ name, pointer, value: node.value }]
  const key = 'dataValue' in fields ? 'dataValue' : 'value'
  const example = {
    name,
    pointer: key in fields ? childPointer(pointer, key) : pointer,
    value: fields[key],
    serialised: node.text('serializedValue'),
    externalValue: node.text('externalValue'),
  }
  return example.value !== undefined || (example.serialised ?? example.externalValue) !== undefined ? [example] : []
}

export function readExamples(holder: DescriptionNode): Example[] {
  const key = 'example' in holder.fields ? 'example' : 'x-example'
  const value = holder.fields[key]
  const unnamed = value === undefined ? [] : [{ name: 'default', pointer: childPointer(holder.pointer, key), value }]
  if (!('examples' in holder.fields)) return unnamed
  const listed = holder.items('examples').map((node, index) => [String(index), node] as const)
  return [...unnamed, ...[...holder.entries('examples'), ...listed].flatMap(([name, node]) => readExample(name, node))]
}

/** An example with the targets of its `$ref`s in their place. A `$ref` that leads nowhere, or back, stays as data. */
export function inlineRefs(document: Document, example: Json, limits: Limits): Json {
  let values = 0
  const inline = (value: Json, enclosing: readonly string[]): Json => {
    if (++values > limits.responseValues) throw new LimitError('responseValues', limits, 'The example')
    if (Array.isArray(value)) return value.map((item) => inline(item, enclosing))
    if (!isObject(value)) return value
    const pointer =
      typeof value.$ref === 'string' && Object.keys(value).length === 1 ? refToPointer(value.$ref) : undefined
    const isFollowed = pointer && !enclosing.includes(pointer) && enclosing.length < limits.nesting
    const target = isFollowed ? valueAt(document.data, pointer) : undefined
    if (target === undefined || !pointer) return mapValues(value, (member) => inline(member, enclosing))
    const isExampleObject = /\/examples\/[^/]+$/.test(pointer) && isObject(target) && target.value !== undefined
    return inline(isExampleObject ? (target.value ?? null) : target, [...enclosing, pointer])
  }
  return inline(example, [])
}
