/** Writes the OpenAPI description that a template's data or a bare schema is served by. */
import { createHash } from 'node:crypto'
import { asArray, asObject, asText, isObject, own, setOwn, type Json, type JsonObject } from '../core/json.js'
import { pointerToRef, refToPointer, valueAt } from '../core/pointer.js'
import { jsonSize } from '../core/size.js'
import type { Document } from '../documents/document.js'
import { scan } from '../documents/scan.js'
import { capitalise, plainName, singular } from '../fake/words.js'
import { inferSchema } from '../schema/infer.js'
import type { Collection } from '../templates/template.js'

const ROOT_SCHEMA = '/components/schemas/Root'
const LARGEST_EXAMPLE = 10_000
const LIST_PARAMETERS: Record<string, [description: string, schema: JsonObject]> = {
  q: ['Text to look for in any field.', { type: 'string' }],
  sort: ['Fields to sort by, such as `-price,name`.', { type: 'string' }],
  order: ['The direction of the sort.', { type: 'string', enum: ['asc', 'desc'] }],
  limit: ['How many records to return.', { type: 'integer', minimum: 0 }],
  offset: ['How many records to skip.', { type: 'integer', minimum: 0 }],
  page: ['The page to return, from 1.', { type: 'integer', minimum: 1 }],
}

/** By the faker method that makes another. A `format` would do that too, but would refuse a client's own ids. */
const ID_STYLES: Record<string, RegExp> = {
  'string.uuid': /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  'string.ulid': /^[0-7][\dA-HJKMNP-TV-Z]{25}$/,
}

const content = (schema: Json, more: JsonObject = {}): JsonObject => ({ 'application/json': { schema, ...more } })
const answer = (description: string, schema: Json, more?: JsonObject): JsonObject => ({
  description,
  content: content(schema, more),
})
const single = (operationId: string, schema: Json, more?: JsonObject): JsonObject => ({
  get: { operationId, responses: { 200: answer('The data.', schema, more) } },
})

function derive(source: Document, description: JsonObject, toSource: (pointer: string) => string = () => ''): Document {
  const data = {
    openapi: '3.1.0',
    info: { title: source.name.replace(/^.*[\\/]|\.\w+$/g, ''), version: '1' },
    ...description,
  }
  return {
    ...source,
    kind: 'openapi',
    data,
    hash: createHash('sha256').update(JSON.stringify(data)).digest('hex'),
    locate: (pointer) => source.locate(toSource(pointer)),
  }
}

export function describeSchema(document: Document): Document {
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
    paths: { '/': single('getData', { $ref: pointerToRef(ROOT_SCHEMA) }) },
    components: { schemas: { Root: schema } },
  }
  return derive(document, description, (pointer) => pointer.replace(ROOT_SCHEMA, ''))
}

export function describeSample(document: Document, sample: Json): Document {
  return derive(document, { paths: { '/': single('getData', inferSchema([sample])) } })
}

interface Table extends Collection {
  /** As a path, an operation's id and a component can hold it. */
  path: string
  schemaName: string
  idField: string
  records: JsonObject[]
  schema: JsonObject
}

function recordSchema(records: JsonObject[], idField: string): JsonObject {
  if (records.length === 0) return inferSchema([{ [idField]: 1 }])
  const schema = inferSchema(records)
  const ids = records.map((record) => asText(own(record, idField) ?? null))
  const [method] = Object.entries(ID_STYLES).find(([, style]) => ids.every((id) => style.test(id))) ?? []
  if (method !== undefined) asObject(own(asObject(schema.properties), idField))['x-faker'] = method
  return schema
}

/** Records without a unique id are given their position as one. */
function toTable(collection: Collection, items: Json[], all: readonly Collection[]): Table {
  const { name } = collection
  const records = items.map((item) => (isObject(item) ? item : { value: item }))
  const isUnique = (field: string): boolean => {
    const values = records.map((record) => own(record, field) ?? null)
    return (
      values.every((value) => typeof value === 'number' || (typeof value === 'string' && value !== '')) &&
      new Set(values.map(asText)).size === values.length
    )
  }
  const fields = Object.keys(records[0] ?? {})
  const usual = ['id', 'uuid', `${singular(plainName(name))}id`].flatMap((wanted) =>
    fields.filter((field) => plainName(field) === wanted),
  )
  const referred = all
    .flatMap(({ links }) => links)
    .filter((link) => link.collection === name)
    .map(({ targetField }) => targetField)
  const found = [...usual, ...referred].find((field) => fields.includes(field) && isUnique(field))
  const idField = found ?? (fields.includes('id') ? '_id' : 'id')
  const identified = found ? records : records.map((record, index) => ({ [idField]: index + 1, ...record }))
  const schemaName = capitalise(singular(name.replace(/[^\w.-]/g, '_')))
  return {
    ...collection,
    path: `/${encodeURIComponent(name)}`,
    schemaName,
    idField,
    records: identified,
    schema: recordSchema(identified, idField),
  }
}

const propertiesOf = (schema: Json): [string, Json][] => Object.entries(asObject(asObject(schema).properties))

function listParameters({ schema }: Table): JsonObject[] {
  const fields = propertiesOf(schema)
  const members = fields.flatMap(([field, written]) =>
    propertiesOf(written).map(([member, inner]): [string, Json] => [`${field}.${member}`, inner]),
  )
  const filters = [...fields, ...members].flatMap(([field, written]): [string, [string, JsonObject]][] => {
    const { type, items } = asObject(written)
    const [scalar] = [type === 'array' ? asObject(items).type : type].flat().filter((name) => name !== 'null')
    if (scalar === undefined || scalar === 'object' || scalar === 'array' || Object.hasOwn(LIST_PARAMETERS, field))
      return []
    const equal: [string, [string, JsonObject]] = [
      field,
      [`Records whose ${field} is one of these.`, { type: 'array', items: { type: scalar } }],
    ]
    if (scalar === 'boolean' || type === 'array') return [equal]
    return [
      equal,
      [`${field}_gte`, [`The least ${field}.`, { type: scalar }]],
      [`${field}_lte`, [`The greatest ${field}.`, { type: scalar }]],
    ]
  })
  return [...new Map([...filters, ...Object.entries(LIST_PARAMETERS)])].map(([name, [description, type]]) => ({
    name,
    in: 'query',
    description,
    schema: type,
  }))
}

const idParameter = ({ schema, idField }: Table): JsonObject => ({
  name: 'id',
  in: 'path',
  required: true,
  schema: own(asObject(schema.properties), idField) ?? {},
})

/** A made-up body would point at records that do not exist. */
function recordContent({ schemaName, idField, records: [first] }: Table): JsonObject {
  const example = first && Object.fromEntries(Object.entries(first).filter(([name]) => name !== idField))
  return content(
    { $ref: `#/components/schemas/${schemaName}` },
    example && jsonSize(example) <= LARGEST_EXAMPLE ? { example } : {},
  )
}

function collectionPath(table: Table, suffix: string): JsonObject {
  const { name, schemaName } = table
  const record = { $ref: `#/components/schemas/${schemaName}` }
  const total = {
    'X-Total-Count': { description: 'How many records match, on all pages.', schema: { type: 'integer' } },
  }
  const missing: JsonObject = suffix ? { 404: { description: 'There is no such parent.' } } : {}
  return {
    get: {
      operationId: `list${capitalise(name)}${suffix}`,
      tags: [name],
      parameters: listParameters(table),
      responses: { 200: { ...answer('One page.', { type: 'array', items: record }), headers: total }, ...missing },
    },
    post: {
      operationId: `create${schemaName}${suffix}`,
      tags: [name],
      requestBody: { required: true, content: recordContent(table) },
      responses: { 201: answer('The new record.', record), ...missing },
    },
  }
}

function itemPath(table: Table): JsonObject {
  const { name, schemaName } = table
  const record = { $ref: `#/components/schemas/${schemaName}` }
  const missing = { 404: { description: 'There is no such record.' } }
  const operation = (verb: string, more: JsonObject = {}): JsonObject => ({
    operationId: verb + schemaName,
    tags: [name],
    responses: { 200: answer('The record.', record), ...missing },
    ...more,
  })
  const patches = {
    ...recordContent(table),
    'application/merge-patch+json': { schema: { type: 'object' } },
    'application/json-patch+json': { schema: { type: 'array', items: { type: 'object' } } },
  }
  return {
    parameters: [idParameter(table)],
    get: operation('get'),
    put: operation('replace', { requestBody: { required: true, content: recordContent(table) } }),
    patch: operation('update', { requestBody: { required: true, content: patches } }),
    delete: operation('delete', { responses: { 204: { description: 'It is gone.' }, ...missing } }),
  }
}

/** The description of a template's collections as a REST API, and the records that it starts with. */
export function describeCollections(
  document: Document,
  collections: readonly Collection[],
  output: JsonObject,
): { description: Document; records: JsonObject } {
  const tables = collections.map((collection) =>
    toTable(collection, asArray(own(output, collection.name)), collections),
  )
  tables.forEach((table, index) => {
    if (tables.findIndex(({ schemaName }) => schemaName === table.schemaName) < index) table.schemaName += index
  })
  const paths: JsonObject = {}
  for (const [name, example] of Object.entries(output).filter(([key]) => !tables.some((table) => table.name === key))) {
    paths[`/${encodeURIComponent(name)}`] = {
      'x-specimen-resource': false,
      ...single(`read${capitalise(name)}`, inferSchema([example]), { example }),
    }
  }
  for (const table of tables) {
    paths[table.path] = { 'x-specimen-resource': { id: table.idField }, ...collectionPath(table, '') }
    paths[`${table.path}/{id}`] = itemPath(table)
    for (const { field, collection, targetField } of table.links) {
      const parent = tables.find(({ name }) => name === collection)
      // Of two links to one parent, the first gets the path; a filter serves the other.
      if (!parent || `${parent.path}/{id}${table.path}` in paths) continue
      paths[`${parent.path}/{id}${table.path}`] = {
        'x-specimen-resource': { link: field, linksTo: targetField },
        parameters: [idParameter(parent)],
        ...collectionPath(table, `Of${parent.schemaName}`),
      }
    }
  }
  const schemas = Object.fromEntries(tables.map(({ schemaName, schema }) => [schemaName, schema]))
  return {
    description: derive(document, { paths, components: { schemas } }),
    records: Object.fromEntries(tables.map(({ name, records }) => [name, records])),
  }
}
