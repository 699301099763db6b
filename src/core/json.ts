/** JSON values, and access to them that never reaches a prototype. */

export type Json = null | boolean | number | string | Json[] | JsonObject
export interface JsonObject {
  [key: string]: Json
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export const isContainer = (value: Json): value is Json[] | JsonObject => typeof value === 'object' && value !== null

export function own<T>(object: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return object !== undefined && Object.hasOwn(object, key) ? object[key] : undefined
}

const HUGE_INDEX = 2 ** 30

/** V8 takes a key such as `404` for an index, and allocates all lower ones, unless the object has had a huge index. */
export function keepSparse(object: Record<string, unknown>, key: string): void {
  if (key.charCodeAt(0) > 57 || !/^\d{2,10}$/.test(key) || HUGE_INDEX in object) return
  object[HUGE_INDEX] = null
  delete object[HUGE_INDEX]
}

/** Assigns like `object[key] = value`, except that `__proto__` is a key like any other. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  keepSparse(object, key)
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

/** `Object.fromEntries`, without the memory that it wastes on numeric keys. */
export function objectOf<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const object: Record<string, T> = {}
  for (const [key, value] of entries) setOwn(object, key, value)
  return object
}

export function mapValues<T, U>(
  object: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> {
  const mapped: Record<string, U> = {}
  for (const key of Object.keys(object)) setOwn(mapped, key, map(object[key] as T, key))
  return mapped
}

/** A deep copy, several times as quick as `structuredClone` for a small value. */
export function copyOf<T extends Json>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T
  return isObject(value) ? (mapValues(value, copyOf) as T) : value
}

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {})
export const asArray = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : [])
export const asString = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)

/** A string as it is, anything else as compact JSON. */
export const asText = (value: Json): string => (typeof value === 'string' ? value : JSON.stringify(value))

/** JSON text with sorted keys, so that equal values give equal text. */
export function canonical(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`
  if (!isObject(value)) return JSON.stringify(value)
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${canonical(member)}`)
  return `{${members.sort().join()}}`
}

/** The value that a text holds, or undefined when the text is not JSON. */
export function parseJsonText(text: string): Json | undefined {
  try {
    return JSON.parse(text) as Json
  } catch {
    return undefined
  }
}

/** Turns what a plugin or a library returned (dates, big integers, undefined) into plain JSON. */
export function toJson(value: unknown): Json {
  if (typeof value === 'string' || typeof value === 'boolean') return value
  const text = JSON.stringify(value, (_key, member: unknown) => (typeof member === 'bigint' ? Number(member) : member))
  return text === undefined ? null : (JSON.parse(text) as Json)
}

/** A value as a message shows it: JSON, cut short. */
export function preview(value: Json, length = 60): string {
  const text = JSON.stringify(value)
  return text.length > length ? `${text.slice(0, length)}...` : text
}
