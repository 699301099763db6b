/** Serves a bare JSON Schema as the answer to `GET /`. */
import { asObject, setOwn, type Json } from '../core/json.js'
import { pointerToRef, refToPointer, valueAt } from '../core/pointer.js'
import type { Document } from '../documents/document.js'
import { scan } from '../documents/scan.js'
import { describeAs, singleGet, type Imported } from './description.js'

const ROOT_SCHEMA = '/components/schemas/Root'

export function importSchema(document: Document): Imported {
  const schema = structuredClone(document.data)
  const { references, named } = scan(schema, document.baseUrl(''), true)
  for (const { holder, keyword, target } of references) {
    const pointer = refToPointer(target)
    if (pointer !== undefined) setOwn<Json>(holder, keyword, pointerToRef(ROOT_SCHEMA + pointer))
  }
  // The references are pointers from the root by now, which an `$id` would send elsewhere.
  for (const pointer of named.values()) delete asObject(valueAt(schema, pointer)).$id
  const options = Object.entries(asObject(schema)).filter(([key]) => /^x-(json-)?schema-faker$/.test(key))
  const description = {
    ...Object.fromEntries(options),
    paths: { '/': singleGet('getData', { $ref: pointerToRef(ROOT_SCHEMA) }) },
    components: { schemas: { Root: schema } },
  }
  return { description: describeAs(document, description, (pointer) => pointer.replace(ROOT_SCHEMA, '')) }
}
