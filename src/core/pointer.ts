/** JSON Pointers (RFC 6901) and the `#/...` references made of them. */
import { isObject, own, type Json } from './json.js'

// Few keys need escaping, and loading a large description makes a hundred thousand pointers.
const escapeKey = (key: string): string =>
  key.includes('/') || key.includes('~') ? key.replaceAll('~', '~0').replaceAll('/', '~1') : key

export function childPointer(pointer: string, ...keys: (string | number)[]): string {
  let path = pointer
  for (const key of keys) path += `/${escapeKey(String(key))}`
  return path
}

export function pointerKeys(pointer: string): string[] {
  const keys = pointer.split('/').slice(1)
  return pointer.includes('~') ? keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) : keys
}

export function valueAt(root: Json | undefined, pointer: string): Json | undefined {
  let value = root
  for (const key of pointerKeys(pointer)) {
    if (Array.isArray(value)) value = /^\d+$/.test(key) ? value[Number(key)] : undefined
    else value = isObject(value) ? own(value, key) : undefined
  }
  return value
}

/** Undoes percent-encoding. Text with a stray `%`, as people write it, is kept as it is. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

export const pointerToRef = (pointer: string): string => `#${pointer.replaceAll('%', '%25')}`

/** The pointer of a reference within the document, or undefined for any other reference. */
export function refToPointer(ref: string): string | undefined {
  return ref === '#' || ref.startsWith('#/') ? percentDecode(ref.slice(1)) : undefined
}

export interface Located {
  value: Json | undefined
  pointer: string
}

/** Follows `$ref` after `$ref`. The value is undefined when one dangles or they form a loop. */
export function followRefs(root: Json, start: Located): Located {
  let { value, pointer } = start
  const visited = new Set<string>()
  while (isObject(value) && typeof value.$ref === 'string') {
    const target = refToPointer(value.$ref)
    if (target === undefined || visited.has(target)) return { value: undefined, pointer }
    visited.add(target)
    pointer = target
    value = valueAt(root, target)
  }
  return { value, pointer }
}
