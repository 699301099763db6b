/** Finds the collection that a request refers to, and the records in it. */
import { asText, setOwn, type Json, type JsonObject } from '../core/json.js'
import { plainName } from '../fake/words.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Binding, Catalogue } from './catalogue.js'
import { startingRecord } from './collection.js'
import { isReferencedBy, type Lookup } from './copies.js'
import { StateFailure } from './failure.js'
import { linkValue, type RecordLink } from './links.js'
import type { Resource } from './resource.js'
import type { StartingRecords } from './starting-records.js'
import type { Entry, RecordStore } from './store.js'

/** One collection of one session. */
export interface CollectionHandle {
  store: RecordStore
  resource: Resource
  collection: string
  /** The fields whose values come from the path, such as `userId` under `/users/7`. */
  inherited: JsonObject
}

/** Lookups for one write are capped, since on a host each is a query. Further line items get generated prices. */
const MAX_LOOKUPS = 100

export const topLevelCollection = (store: RecordStore, resource: Resource): CollectionHandle => ({
  store,
  resource,
  collection: resource.group.template,
  inherited: {},
})

export const noSuchRecord = ({ noun, idField }: Resource, id: string): StateFailure =>
  new StateFailure(404, `There is no ${noun} with the ${idField} ${JSON.stringify(id)}.`)

export class CollectionResolver {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly starting: StartingRecords,
  ) {}

  async of(store: RecordStore, binding: Binding, pathValues: ReadonlyMap<string, string>): Promise<CollectionHandle> {
    const { resource, parent, link, scope } = binding
    const values = scope.map((name) => pathValues.get(name) ?? '')
    const handle = await this.at(store, resource, scope, values)
    if (!parent) return handle
    const id = values.at(-1) ?? ''
    const record = await this.find(await this.at(store, parent, scope.slice(0, -1), values), id)
    if (!record) throw noSuchRecord(parent, id)
    if (link) setOwn(handle.inherited, link.field, linkValue(resource, link, record) ?? id)
    return handle
  }

  async entries(handle: CollectionHandle): Promise<Entry[]> {
    return (await handle.store.list(handle.collection)) ?? this.startingEntries(handle)
  }

  async find(handle: CollectionHandle, id: string): Promise<JsonObject | undefined> {
    const stored = await handle.store.find(handle.collection, id)
    if (stored ?? (await handle.store.isOpen(handle.collection))) return stored
    return startingRecord(this.startingEntries(handle), id)
  }

  /** The record that a link's value refers to. */
  async follow(store: RecordStore, link: RecordLink, value: Json): Promise<JsonObject | undefined> {
    const handle = topLevelCollection(store, link.target)
    if (link.to === link.target.idField) return this.find(handle, asText(value))
    return (await this.entries(handle)).find(([, record]) => isReferencedBy(link, value, record))?.[1]
  }

  /** Fetches the records that fields are copied from in advance, since an atomic update cannot wait for them. */
  async lookupFor({ store, resource }: CollectionHandle, written: JsonObject): Promise<Lookup> {
    const keyOf = ({ target }: RecordLink, value: Json): string => `${target.group.template} ${asText(value)}`
    const targets = new Map<string, JsonObject | undefined>()
    for (const [link, value] of this.catalogue.links.copiesIn(resource).referencesIn(written)) {
      if (targets.size === MAX_LOOKUPS) break
      const key = keyOf(link, value)
      if (!targets.has(key)) targets.set(key, await this.follow(store, link, value))
    }
    return (link, value) => targets.get(keyOf(link, value))
  }

  async open(handle: CollectionHandle): Promise<void> {
    if (!(await handle.store.isOpen(handle.collection)))
      await handle.store.open(handle.collection, this.startingEntries(handle))
  }

  private async at(
    store: RecordStore,
    resource: Resource,
    scope: readonly string[],
    values: readonly string[],
  ): Promise<CollectionHandle> {
    const { template } = resource.group
    let next = 0
    const collection = template.replaceAll('{}', () => encodeURIComponent(values[next++] ?? ''))
    // The word before each parameter says whose id it is.
    const owners = template.split('{}').map((before) => fieldKey(before.split('/').at(-2) ?? ''))
    const inherited: JsonObject = {}
    const namesOfParameters = scope.slice(0, next).map((name, at) => [plainName(name), `${owners[at]}id`])
    for (const [field, { firstValid }] of resource.fields) {
      const index = namesOfParameters.findIndex((names) => names.includes(plainName(field)))
      if (index === -1 || plainName(field) === 'name' || (field === resource.idField && !resource.isSingleton)) continue
      const value = firstValid([values[index] ?? ''])
      if (value !== undefined) setOwn(inherited, field, value)
    }
    // Under `/orgs/{slug}`, the `orgId` is not in the path, so it is read from the parent record.
    for (const link of next > 0 ? this.catalogue.links.of(resource) : []) {
      const { target, to = target.idField } = link
      if (to === target.idField || !template.startsWith(`${target.group.template}/{}`)) continue
      const owner = await this.find(topLevelCollection(store, target), values[0] ?? '')
      const value = owner && linkValue(resource, link, owner)
      if (value !== undefined) setOwn(inherited, link.field, value)
    }
    return { store, resource, collection, inherited }
  }

  private startingEntries({ resource, collection, inherited }: CollectionHandle): Entry[] {
    return this.starting.of(resource, collection, collection === resource.group.template ? {} : inherited)
  }
}
