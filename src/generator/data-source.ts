/** A stream of data from a schema, a template or a part of a description. */
import { didYouMean, SpecimenError, type Diagnostic } from '../documents/diagnostic.js'
import type { Document } from '../documents/document.js'
import { asObject, type Json } from '../documents/json.js'
import { childPointer, pointerToRef, refToPointer, valueAt } from '../documents/pointer.js'
import { REPEATABLE_NOW } from '../fake/fake.js'
import { ownerWord } from '../fake/meanings/meaning.js'
import { freshSeed, type Seed } from '../fake/random.js'
import { syntaxOf } from '../openapi/media-types.js'
import { describe } from '../openapi/model.js'
import { readApi } from '../openapi/read-api.js'
import { usualResponse } from '../openapi/statuses.js'
import type { SchemaSource } from '../schema/schema.js'
import { generatorFor } from './cache.js'
import { optionsAt } from './generator.js'
import { templateAt, type ReadingOptions } from './reading.js'
import { Memory } from './run.js'

export interface DataOptions extends ReadingOptions {
  /** For a description: an operationId, or a method and path such as `GET /pets`. */
  operation?: string
  /** The name of a component or a definition, or a `#/pointer`. */
  schema?: string
  /** Holds each value to the limits of a response. */
  bounded?: boolean
  onWarning: (warning: Diagnostic) => void
}

export interface DataSource {
  document: Document
  /** What to call a table of its values. */
  name: string
  /** The fields that its records may have, as far as they are known beforehand. */
  columns: string[]
  /** For a template whose output is several lists, their names. */
  collections: string[]
  /** Each call of the result gives the next value. Without a seed, the document's or the options' is used. */
  start: (seed?: Seed) => () => Json
}

interface Target {
  schema: SchemaSource
  name: string
  /** The pointer of the operation whose options apply. */
  operation?: string
}

/** Printed data is held to no limit of size but what one string can take. */
const UNBOUNDED = { responseValues: 50_000_000, responseSize: 500 * 1024 * 1024 }

const stemOf = ({ name }: Document): string => name.replace(/^.*[\\/]/, '').replace(/(?<=.)\..*$/, '')

function notFound(document: Document, cause: string, name: string, known: string[]): SpecimenError {
  const remedy = didYouMean(
    name,
    known,
    known.length > 0
      ? `It has ${known.slice(0, 10).join(', ')}${known.length > 10 ? ' and more' : ''}.`
      : 'It has none.',
  )
  return new SpecimenError({ file: document.name, code: 'unknown-name', cause, remedy })
}

function schemaTarget(document: Document, name: string): Target {
  const holders = ['/components/schemas', '/definitions', '/$defs']
  const pointer = [refToPointer(name) ?? [], holders.map((holder) => childPointer(holder, name))]
    .flat()
    .find((candidate) => valueAt(document.data, candidate) !== undefined)
  if (pointer !== undefined)
    return {
      schema: { pointer: `${pointer}/$ref`, raw: { $ref: pointerToRef(pointer) } },
      name: name.replace(/^.*\//, ''),
    }
  throw notFound(
    document,
    `There is no schema "${name}".`,
    name,
    holders.flatMap((holder) => Object.keys(asObject(valueAt(document.data, holder)))),
  )
}

function operationTarget(document: Document, name: string): Target {
  const { operations } = readApi(document)
  const operation = operations.find(
    (candidate) =>
      candidate.id === name || describe(candidate) === name.replace(/^\w+/, (method) => method.toUpperCase()),
  )
  if (!operation)
    throw notFound(document, `There is no operation "${name}".`, name, [
      ...operations.flatMap(({ id }) => id ?? []),
      ...operations.map(describe),
    ])
  const described = usualResponse(operation)?.content.filter(({ schema }) => schema) ?? []
  const schema = (described.find(({ type }) => syntaxOf(type) === 'json') ?? described[0])?.schema
  if (schema)
    return {
      schema,
      name: operation.path.split('/').findLast((segment) => /^[^{]+$/.test(segment)) ?? 'data',
      operation: operation.pointer,
    }
  throw new SpecimenError({
    ...document.locate(operation.pointer),
    code: 'no-schema',
    cause: `The response of ${describe(operation)} has no schema.`,
    remedy: 'Choose another operation, or a --schema.',
  })
}

function targetOf(document: Document, { operation, schema }: DataOptions): Target {
  if (schema !== undefined) return schemaTarget(document, schema)
  if (operation !== undefined) return operationTarget(document, operation)
  if (document.kind === 'schema') return { schema: { pointer: '', raw: document.data }, name: stemOf(document) }
  throw new SpecimenError({
    file: document.name,
    code: 'no-schema',
    cause: 'A description has many schemas.',
    remedy: 'Choose one with --schema <name> or --operation <operationId>.',
  })
}

function schemaSource(document: Document, options: DataOptions): DataSource {
  const { schema, name, operation } = targetOf(document, options)
  const generator = generatorFor(document, options.settings, options.extensions)
  const own = operation === undefined ? undefined : optionsAt(document, operation)
  // A mock serves on around a dangling reference, but data that is quietly wrong is worse than none.
  const settings = { ignoreMissingRefs: false, ...generator.settingsWith(own?.settings ?? {}) }
  const warned = new Set<Diagnostic>()
  const warn = (warning: Diagnostic): void =>
    void (warned.has(warning) || (warned.add(warning) && options.onWarning(warning)))
  for (const warning of [...document.warnings, ...generator.warnings, ...(own?.warnings ?? [])]) warn(warning)

  const resource = /^(document|schema|input|stdin)$/.test(name) ? undefined : ownerWord(name)
  const order = {
    schema,
    settings,
    resource,
    direction: operation === undefined ? ('any' as const) : ('response' as const),
    limits: options.bounded ? options.limits : { ...options.limits, ...UNBOUNDED },
  }
  return {
    document,
    name,
    collections: [],
    get columns() {
      const list = generator.layout(schema, order.direction, resource ?? '', 'list')
      return [
        ...((list?.at.length === 0
          ? list
          : generator.layout(schema, order.direction, resource ?? '', 'whole')
        )?.fields.keys() ?? []),
      ]
    },
    start(seed = settings.seed) {
      const memory = new Memory()
      let index = 0
      return () => {
        const { value, failure, warnings } = generator.produce({
          ...order,
          memory,
          seed: seed === undefined ? undefined : `${seed} ${index++}`,
        })
        for (const warning of warnings) warn(warning)
        if (failure) throw new SpecimenError(failure)
        return value
      }
    },
  }
}

export async function openDataSource(document: Document, options: DataOptions): Promise<DataSource> {
  const { kind } = document
  if (kind === 'openapi' || kind === 'schema') return schemaSource(document, options)
  document.warnings.forEach(options.onWarning)
  const template = await templateAt(document, '', kind, options, {
    bounded: options.bounded ?? false,
    onWarning: options.onWarning,
  })
  const { seed: given, now } = options.settings
  return {
    document,
    name: stemOf(document),
    columns: [],
    collections: template.collections.map(({ name }) => name),
    start: (seed = given ?? template.seed) =>
      template.start({
        seed: seed ?? freshSeed(),
        now: now ?? (seed === undefined ? Date.now : REPEATABLE_NOW),
        repeatableNow: now,
      }),
  }
}
