/** A description's webhooks, which a mock does not serve, read as operations so that they can be checked. */
import type { Document } from '../../documents/document.js'
import { asObject } from '../../documents/json.js'
import { childPointer, pointerToRef } from '../../documents/pointer.js'
import type { Operation } from '../../openapi/model.js'
import { readApi } from '../../openapi/read-api.js'

const PREFIX = '/ webhook '

export function webhooksOf(document: Document): Operation[] {
  const data = asObject(document.data)
  const names = Object.keys(asObject(data.webhooks))
  if (names.length === 0) return []
  // A path that refers to a webhook keeps the webhook's pointers. The real paths stay, as it may refer to them.
  const aliases = Object.fromEntries(
    names.map((name) => [PREFIX + name, { $ref: pointerToRef(childPointer('/webhooks', name)) }]),
  )
  const { operations } = readApi({ ...document, data: { ...data, paths: { ...asObject(data.paths), ...aliases } } })
  return operations.filter(({ path }) => path.startsWith(PREFIX))
}
