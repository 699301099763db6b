/** Records as users write and read them: `--data`, and the control API's export and load. */
import { didYouMean, SpecimenError, type Place } from '../core/diagnostic.js'
import { asText, isObject, own, preview, type Json, type JsonObject } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import { childPointer } from '../core/pointer.js'
import type { Catalogue } from './catalogue.js'
import type { RecordMaker } from './records.js'
import type { Resource } from './resource.js'
import { SINGLETON_ID } from './singleton.js'
import type { State } from './state.js'
import { serialOf, type Entry, type RecordStore } from './store.js'

export const SNAPSHOT_VERSION = 1

export interface Snapshot {
  version: typeof SNAPSHOT_VERSION
  /** By collection, such as `pets` or `users/7/notes`. */
  resources: Record<string, JsonObject[]>
}

/** A snapshot, or just its `resources`. */
export interface GivenRecords {
  data: Json
  locate: (pointer: string) => Place
  /** Set when several mocks read the same records, so that each ignores the resources that it does not have. */
  isShared?: boolean
}

function refuse(given: GivenRecords, pointer: string, cause: string, remedy: string): never {
  throw new SpecimenError({ ...given.locate(pointer), code: 'invalid-records', cause, remedy })
}

function readCollection(
  given: GivenRecords,
  pointer: string,
  records: Json[],
  [resource, collection]: [Resource, string],
  maker: RecordMaker,
): Entry[] {
  const { idField, fields } = resource
  if (records.length > maker.limits.records)
    throw new LimitError(
      'records',
      maker.limits,
      `${collection}, with ${records.length} records,`,
      given.locate(pointer),
    )
  const entries = new Map<string, JsonObject>()
  let serial = records.reduce<number>(
    (highest, record) => Math.max(highest, isObject(record) ? serialOf(asText(own(record, idField) ?? '')) : 0),
    0,
  )
  records.forEach((record, index) => {
    if (!isObject(record))
      refuse(
        given,
        childPointer(pointer, index),
        `A record is an object, but this is ${preview(record)}.`,
        'Give it fields.',
      )
    for (const [name, value] of Object.entries(record)) {
      if (fields.has(name) && fields.get(name)?.firstValid([value]) === undefined) {
        refuse(
          given,
          childPointer(pointer, index, name),
          `The ${resource.noun}'s "${name}" cannot be ${preview(value)}.`,
          'Give a value that its schema allows, or leave it out.',
        )
      }
    }
    if (resource.isSingleton)
      return entries.set(
        SINGLETON_ID,
        maker.complete(resource, record, { seed: collection, shouldGenerate: () => false }),
      )
    let id = own(record, idField)
    if (id !== undefined && entries.has(asText(id)))
      refuse(
        given,
        childPointer(pointer, index, idField),
        `Two records have the ${idField} ${preview(id)}.`,
        'Give each its own.',
      )
    id ??= maker.makeId(resource, collection, ++serial, record)
    if (entries.has(asText(id))) id = `${asText(id)}-${serial}`
    entries.set(
      asText(id),
      maker.complete(
        resource,
        { ...record, [idField]: id },
        { seed: `${collection} ${asText(id)}`, shouldGenerate: () => false },
      ),
    )
  })
  return [...entries]
}

/** Checks the whole snapshot before any of it is used. Missing ids and required fields are filled in. */
export function readSnapshot(given: GivenRecords, catalogue: Catalogue, maker: RecordMaker): Map<string, Entry[]> {
  const { data } = given
  const isWrapped = isObject(data) && isObject(data.resources)
  if (isWrapped && data.version !== undefined && data.version !== SNAPSHOT_VERSION) {
    refuse(
      given,
      '/version',
      `These records are in format ${preview(data.version)}, and this release reads format ${SNAPSHOT_VERSION}.`,
      'Upgrade Specimen.',
    )
  }
  const [root, resources] = isWrapped ? ['/resources', data.resources] : ['', data]
  const example = 'Write them as { "pets": [{ "name": "Luna" }] }.'
  if (!isObject(resources)) refuse(given, root, 'Records are an object with a list for each resource.', example)
  return new Map(
    Object.entries(resources)
      .filter(([name]) => !given.isShared || catalogue.collection(name))
      .map(([name, records]) => {
        const pointer = childPointer(root, name)
        const found = catalogue.collection(name)
        if (!found) {
          const names = catalogue.topLevel.map(({ group }) => group.template)
          refuse(
            given,
            pointer,
            `There is no resource "${name}".`,
            didYouMean(name, names, `The API has ${names.slice(0, 20).join(', ') || 'none'}.`),
          )
        }
        if (found[0].isSingleton && !(Array.isArray(records) && records.length === 1))
          refuse(given, pointer, `"${name}" holds exactly one record.`, `Write it as { "${name}": [{ ... }] }.`)
        if (!Array.isArray(records)) refuse(given, pointer, `"${name}" is not a list.`, example)
        return [found[1], readCollection(given, pointer, records, found, maker)]
      }),
  )
}

export async function exportSnapshot({ catalogue, starting }: State, store: RecordStore): Promise<Snapshot> {
  const open = await store.dump()
  const top = catalogue.topLevel.map(
    (resource) =>
      [
        resource.group.template,
        open.get(resource.group.template) ?? starting.of(resource, resource.group.template),
      ] as const,
  )
  const collections = [...new Map([...top, ...starting.given, ...open])].filter(([name]) => catalogue.collection(name))
  return {
    version: SNAPSHOT_VERSION,
    resources: Object.fromEntries(collections.map(([name, entries]) => [name, entries.map(([, record]) => record)])),
  }
}

/** Replaces a session's records. Resources that the snapshot leaves out start over, pointing at the loaded records. */
export async function loadSnapshot(
  { catalogue, maker, starting }: State,
  store: RecordStore,
  given: GivenRecords,
): Promise<void> {
  const loaded = readSnapshot(given, catalogue, maker)
  const dependents = catalogue.topLevel.filter((resource) => {
    const { template } = resource.group
    return (
      !loaded.has(template) &&
      !starting.given.has(template) &&
      catalogue.links.of(resource).some(({ target }) => loaded.has(target.group.template))
    )
  })
  const relinked = dependents.map(
    (resource) => [resource.group.template, starting.link(resource, resource.group.template, {}, loaded)] as const,
  )
  await store.replace(new Map([...loaded, ...relinked]))
}
