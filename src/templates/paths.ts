/** Paths into generated values and into the request. A step that leads nowhere gives null. */
import { isObject, own, type Json } from '../core/json.js'
import type { TemplateLocation } from './location.js'

const REQUEST_PARTS = ['path', 'query', 'header', 'body']

export type PathKey = string | number

export function memberOf(value: Json, key: PathKey): Json {
  if (Array.isArray(value)) return /^-?\d+$/.test(String(key)) ? (value.at(Number(key)) ?? null) : null
  return isObject(value) ? (own(value, String(key)) ?? null) : null
}

export function follow(start: Json, keys: readonly PathKey[]): Json {
  let value = start
  for (const key of keys) value = memberOf(value, key)
  return value
}

/**
 * Whether a path that starts with `first` and `second` reads the request. A template that has something of its own
 * named "request" keeps it, except for the four parts. If the path does, the template's `needsRequest` is set.
 */
export function readsRequest(
  location: TemplateLocation,
  first: PathKey | undefined,
  second: PathKey | undefined,
  hasOwn = false,
): boolean {
  if (first !== 'request' || !location.options.readsRequest) return false
  const reads = !hasOwn || REQUEST_PARTS.includes(String(second))
  location.compilation.needsRequest ||= reads
  return reads
}

/** Checks the keys after "request", and spells a header's name as the request does. */
export function requestKeys<K extends PathKey>(keys: K[], location: TemplateLocation): (K | string)[] {
  const [part, name, ...rest] = keys
  if (part !== undefined && !REQUEST_PARTS.includes(String(part))) {
    throw location.unknown(`The request has no part "${part}".`, String(part), REQUEST_PARTS)
  }
  return part === 'header' && name !== undefined ? [part, String(name).toLowerCase(), ...rest] : keys
}

/** When an unknown name is "request", says why there is none in place of suggesting another name. */
export function refuseRequest(location: TemplateLocation, name: PathKey | undefined): void {
  if (name !== 'request') return
  throw location.error('There is no request to read here.', 'Only a template under x-template can read "request".')
}
