/** Finds the lone objects: paths such as `/settings` or `/users/me`, which are read and written and have no id. */
import type { Generator } from '../generator/generator.js'
import type { Layout, Wanted } from '../generator/layout.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Operation } from '../openapi/model.js'
import { usualResponse } from '../openapi/statuses.js'
import { dataMedia, schemaOf } from './described.js'
import type { Action, Group } from './groups.js'

/** A lone object is stored as a collection of one, under this id. */
export const LONE_ID = 'only'

const ACTIONS: Partial<Record<string, Action>> = { GET: 'read', PUT: 'replace', PATCH: 'update' }

export interface Lone {
  actions: Map<Operation, Action>
  /** Fields that clients write, by which the object is told from an envelope around it. */
  telltales: string[]
}

export function findLone({ members }: Group, generator: Generator, noun: string): Lone | undefined {
  if (members.some(({ idParameter, annotation: { name, id, action } }) => idParameter ?? name ?? id ?? action))
    return undefined
  const [reader, ...otherReaders] = members.map(({ operation }) => operation).filter(({ method }) => method === 'GET')
  const shown = reader && schemaOf(dataMedia(usualResponse(reader)?.content))
  if (!shown || otherReaders.length > 0) return undefined
  const operations = members.map(({ operation }) => operation).filter(({ path }) => path === reader.path)
  const writers = operations.filter(({ method }) => method === 'PUT' || method === 'PATCH')
  if (writers.length === 0) return undefined
  const layout = (wanted: Wanted): Layout | undefined => generator.layout(shown, 'response', noun, wanted)

  const writtenBy = ({ body }: Operation): string[] => {
    const media = dataMedia(body?.content)
    // A JSON Patch may write any field.
    const isPatch = body?.content.some(({ type }) => type.includes('json-patch'))
    const sent = media?.schema && generator.layout(media.schema, 'request', noun, { telltales: [] })
    return [...((sent ?? (isPatch ? layout({ telltales: [] }) : undefined))?.fields.keys() ?? [])].map(fieldKey)
  }
  const written = new Map(writers.map((writer) => [writer, writtenBy(writer)]))
  const telltales = [...written.values()].flat()
  const fields = [...(layout({ telltales })?.fields ?? [])]
  const shared = fields.filter(([name]) => telltales.includes(fieldKey(name)))
  // What may be a list in an envelope has to show more than that list, and to take no new items.
  const isObject = layout('list')
    ? shared.some(([, { type }]) => type !== 'array') && operations.every(({ method }) => method !== 'POST')
    : shared.length > 0
  if (!isObject) return undefined
  const actions = operations.flatMap((operation) => {
    const action = ACTIONS[operation.method]
    return action && (action === 'read' || written.get(operation)?.length) ? [[operation, action] as const] : []
  })
  return { actions: new Map(actions), telltales }
}
