/** What is known of a value before it is generated: enough to catch a misspelt path, and to see links. */
import type { FieldLink } from './types.js'

/** A shape with nothing set stands for any value. */
export interface KnownShape {
  /** An object's fields. Empty for a value that has none, such as a number. */
  fields?: Map<string, KnownShape>
  /** There may be more fields than those listed. */
  open?: boolean
  /** The elements of an array. */
  element?: KnownShape
  /** Where the value comes from, if it is an item of a collection or a top-level field of one. */
  origin?: { collection: string; field?: string }
  isScalar?: boolean
  isNull?: boolean
}

export const UNKNOWN: KnownShape = {}
export const SCALAR: KnownShape = { fields: new Map(), isScalar: true }
export const NULL: KnownShape = { ...SCALAR, isNull: true }

export const recordShape = (keys: string[]): KnownShape => ({ fields: new Map(keys.map((key) => [key, SCALAR])) })

/** The shape of a field, or undefined when the value is sure not to have it. */
export function fieldShape({ fields, open, origin }: KnownShape, key: string): KnownShape | undefined {
  const shape = fields?.get(key) ?? (fields && !open ? undefined : UNKNOWN)
  const isItem = origin !== undefined && origin.field === undefined
  return shape && isItem ? { ...shape, origin: { collection: origin.collection, field: key } } : shape
}

/** The shape of a value that is any one of several. */
export function eitherShape(shapes: KnownShape[]): KnownShape {
  const present = shapes.filter((shape) => !shape.isNull)
  const [first = NULL, ...others] = present
  if (others.length === 0) return first
  const { collection, field } = first.origin ?? {}
  const agree = others.every(({ origin }) => origin?.collection === collection && origin?.field === field)
  const keys = new Set(present.flatMap(({ fields }) => [...(fields?.keys() ?? [])]))
  const merged = (key: string): KnownShape => eitherShape(present.flatMap(({ fields }) => fields?.get(key) ?? []))
  return {
    fields: new Map([...keys].map((key) => [key, merged(key)])),
    open: present.some((shape) => shape.open || !shape.fields),
    origin: agree ? first.origin : undefined,
  }
}

export function linksOf(item: KnownShape): FieldLink[] {
  return [...(item.fields ?? [])].flatMap(([field, { origin }]) =>
    origin?.field === undefined ? [] : [{ field, collection: origin.collection, targetField: origin.field }],
  )
}
