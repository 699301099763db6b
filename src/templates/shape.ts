/** What is known of a value before it is generated: enough to catch a misspelt path, and to see links. */
import type { Link } from './types.js'

/** With nothing set, the value could be anything. */
export interface Shape {
  /** An object's fields. Empty for a value that has none, such as a number. */
  fields?: Map<string, Shape>
  /** There may be more fields than those listed. */
  open?: boolean
  /** The elements of an array. */
  element?: Shape
  /** Set for an item of a collection, and for one of its top-level fields. */
  origin?: { collection: string; field?: string }
  isScalar?: boolean
  isNull?: boolean
}

export const UNKNOWN: Shape = {}
export const SCALAR: Shape = { fields: new Map(), isScalar: true }
export const NULL: Shape = { ...SCALAR, isNull: true }

export const recordShape = (keys: string[]): Shape => ({ fields: new Map(keys.map((key) => [key, SCALAR])) })

/** Undefined when the value is sure not to have that field. */
export function fieldShape({ fields, open, origin }: Shape, key: string): Shape | undefined {
  const shape = fields?.get(key) ?? (fields && !open ? undefined : UNKNOWN)
  const isItem = origin !== undefined && origin.field === undefined
  return shape && isItem ? { ...shape, origin: { collection: origin.collection, field: key } } : shape
}

/** The shape of a value that is any one of several. */
export function eitherShape(shapes: Shape[]): Shape {
  const present = shapes.filter((shape) => !shape.isNull)
  const [first = NULL, ...others] = present
  if (others.length === 0) return first
  const { collection, field } = first.origin ?? {}
  const agree = others.every(({ origin }) => origin?.collection === collection && origin?.field === field)
  const keys = new Set(present.flatMap(({ fields }) => [...(fields?.keys() ?? [])]))
  const merged = (key: string): Shape => eitherShape(present.flatMap(({ fields }) => fields?.get(key) ?? []))
  return {
    fields: new Map([...keys].map((key) => [key, merged(key)])),
    open: present.some((shape) => shape.open || !shape.fields),
    origin: agree ? first.origin : undefined,
  }
}

export function linksOf(item: Shape): Link[] {
  return [...(item.fields ?? [])].flatMap(([field, { origin }]) =>
    origin?.field === undefined ? [] : [{ field, collection: origin.collection, targetField: origin.field }],
  )
}
