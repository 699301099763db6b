/** Ways to make a valid value break one rule of its schema. Whether one really does is for the validator to say. */
import { isObject, own, type Json, type JsonObject } from '../../core/json.js'
import { Shape } from '../../generator/shape.js'
import { isKnownFormat } from '../../schema/ajv.js'
import type { SchemaSet } from '../../schema/schema-set.js'
import { hiddenProperties, type Schema } from '../../schema/schema.js'

export interface Mutation {
  /** The path to the member whose rule is broken. */
  path: string[]
  /** The words that follow the member's name in a report, such as "above its maximum". */
  how: string
  /** The whole value. */
  value: Json
}

export interface MutationContext {
  schemas: SchemaSet
  /** Set for a value in a URL, a header or a form, where anything is a string. */
  isText: boolean
  /** Makes a valid value for an optional member that is not there. */
  fill: (schema: Schema) => Json
}

/** A member, and the way to put another value in its place. */
interface Slot {
  path: string[]
  schemas: Schema[]
  value: () => Json
  replace: (value: Json) => Json
}

type Replacement = [how: string, value: Json]

const MAX_DEPTH = 4
const MAX_LENGTH = 2000
const UNCHECKED_FORMAT = /^(binary|password|regex|int32|int64|float|double)$/

/** The shape of the schemas, narrowed to the branches that the value matches. */
function shapeOf(schemas: SchemaSet, roots: Schema[], value: Json): Shape {
  let shape = new Shape(schemas, roots)
  // A request is checked against a parent alone, and not against its subclasses.
  for (let { choice } = shape; choice && !choice.isOptional; { choice } = shape) {
    const taken = choice.branches.find(({ include }) => schemas.validator(schemas.all(include), 'request').test(value))
    shape = shape.with(taken ?? { include: [], exclude: [] }, [choice.key])
  }
  return shape
}

function* invalidNumbers(shape: Shape, value: number): Generator<Replacement> {
  const bounds: [string, number][] = [
    ['below its minimum', shape.highest('minimum', -Infinity) - 1],
    ['at its exclusive minimum', shape.highest('exclusiveMinimum', -Infinity)],
    ['above its maximum', shape.lowest('maximum') + 1],
    ['at its exclusive maximum', shape.lowest('exclusiveMaximum')],
  ]
  yield* bounds.filter(([, bound]) => Math.abs(bound) < Number.MAX_SAFE_INTEGER)
  const step = shape.lowest('multipleOf')
  if (step < Infinity) yield [`no multiple of ${step}`, value + Math.min(1, step / 2)]
}

function* invalidStrings(shape: Shape, value: string, isText: boolean): Generator<Replacement> {
  const [min, max] = [shape.highest('minLength', 0), shape.lowest('maxLength')]
  const characters = [...value]
  // An empty parameter counts as an absent one.
  if (min > (isText ? 1 : 0)) yield ['shorter than its minLength', characters.slice(0, min - 1).join('')]
  const last = characters.at(-1) ?? 'a'
  if (max < MAX_LENGTH)
    yield ['longer than its maxLength', value + last.repeat(Math.max(1, max + 1 - characters.length))]
  const { format } = shape.parts.find((part) => part.format) ?? {}
  if (format && isKnownFormat(format) && !UNCHECKED_FORMAT.test(format))
    yield [`not in the format ${format}`, `not a valid ${format}`]
  const { pattern } = shape.parts.find((part) => part.pattern) ?? {}
  const candidates = ['!', ' !', '0', 'a'].map((text) => text.padEnd(Math.min(min, MAX_LENGTH), text))
  const mismatch = pattern && candidates.find((text) => !pattern.test(text))
  if (mismatch) yield ['not matching its pattern', mismatch]
}

function* invalidArrays(shape: Shape, value: Json[], isText: boolean): Generator<Replacement> {
  const [min, max] = [shape.highest('minItems', 0), shape.lowest('maxItems')]
  const [first] = value
  if (min > (isText ? 1 : 0)) yield ['with fewer than its minItems', value.slice(0, min - 1)]
  if (first === undefined) return
  if (shape.parts.some((part) => part.uniqueItems)) {
    if (max > 1) yield ['with an item twice', [first, first, ...value.slice(2)]]
  } else if (max <= 100) yield ['with more than its maxItems', Array.from({ length: max + 1 }, () => first)]
}

function* invalidValues(shape: Shape, value: Json, isText: boolean): Generator<Replacement> {
  const types = shape.declaredTypes
  const allowed = shape.parts.find((part) => part.enum)?.enum
  if (types && !types.includes('string') && !(isText && typeof value === 'object'))
    yield ['of the wrong type', 'wrong-type']
  else if (types && !isText && !types.includes('number') && !types.includes('integer'))
    yield ['of the wrong type', 12345]
  if (allowed && typeof value === 'string') yield ['outside its enum', 'not-in-the-enum']
  else if (allowed && typeof value === 'number')
    yield ['outside its enum', Math.max(...allowed.map(Number).filter(Number.isFinite)) + 1]
  else if (typeof value === 'number') yield* invalidNumbers(shape, value)
  else if (typeof value === 'string') yield* invalidStrings(shape, value, isText)
  else if (Array.isArray(value)) yield* invalidArrays(shape, value, isText)
  else if (isObject(value) && !isText && shape.parts.some((part) => part.additionalProperties?.never))
    yield ['with a property that is not allowed', { ...value, unexpectedProperty: 'text' }]
}

const without = (object: JsonObject, name: string): JsonObject =>
  Object.fromEntries(Object.entries(object).filter(([key]) => key !== name))

/** Yields the mutations of outer members before those of inner ones. */
export function* mutationsOf(
  root: Schema,
  whole: Json,
  { schemas, isText, fill }: MutationContext,
): Generator<Mutation> {
  const slots: Slot[] = [{ path: [], schemas: [root], value: () => whole, replace: (value) => value }]
  for (const { path, schemas: roots, replace, ...slot } of slots) {
    const value = slot.value()
    const shape = shapeOf(schemas, roots, value)
    for (const [how, broken] of invalidValues(shape, value, isText)) yield { path, how, value: replace(broken) }
    if (path.length >= MAX_DEPTH) continue
    if (Array.isArray(value)) {
      const [first, ...others] = value
      if (first !== undefined && shape.item(0).length > 0)
        slots.push({
          path: [...path, '0'],
          schemas: shape.item(0),
          value: () => first,
          replace: (item) => replace([item, ...others]),
        })
    } else if (isObject(value)) {
      const hidden = hiddenProperties(shape.parts, 'request')
      for (const name of shape.required.filter((each) => !hidden.includes(each)))
        yield { path: [...path, name], how: 'missing', value: replace(without(value, name)) }
      for (const name of shape.propertyNames.filter((each) => !hidden.includes(each))) {
        const members = shape.property(name)
        slots.push({
          path: [...path, name],
          schemas: members,
          value: () => own(value, name) ?? fill(schemas.all(members)),
          replace: (member) => replace({ ...value, [name]: member }),
        })
      }
    }
  }
}
