/** Finds the collection that a request speaks of, and the records in it. */
import { asText, setOwn, type Json, type JsonObject } from '../core/json.js'
import { plainName } from '../fake/words.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Binding, Catalogue } from './catalogue.js'
import { startingRecord } from './collection.js'
import { isNamedBy, type Lookup } from './copies.js'
import { StateFailure } from './failure.js'
import { linkValue, type Link } from './links.js'
import type { Resource } from './resource.js'
import type { StartingRecords } from './starting-records.js'
import type { Entry, RecordStore } from './store.js'

/** One collection of one session. */
export interface Place {
  store: RecordStore
  resource: Resource
  collection: string
  /** The fields that the path settles. */
  inherited: JsonObject
}

/** Each is a query where the records are in a database. Further lines get generated prices. */
const MOST_LOOKUPS = 100

export const topLevelPlace = (store: RecordStore, resource: Resource): Place => ({
  store,
  resource,
  collection: resource.group.template,
  inherited: {},
})

export const noSuchRecord = ({ noun, idField }: Resource, id: string): StateFailure =>
  new StateFailure(404, `There is no ${noun} with the ${idField} ${JSON.stringify(id)}.`)

export class Places {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly starting: StartingRecords,
  ) {}

  async of(store: RecordStore, binding: Binding, pathValues: ReadonlyMap<string, string>): Promise<Place> {
    const { resource, parent, link, scope } = binding
    const values = scope.map((name) => pathValues.get(name) ?? '')
    const place = await this.at(store, resource, scope, values)
    if (!parent) return place
    const id = values.at(-1) ?? ''
    const record = await this.find(await this.at(store, parent, scope.slice(0, -1), values), id)
    if (!record) throw noSuchRecord(parent, id)
    if (link) setOwn(place.inherited, link.field, linkValue(resource, link, record) ?? id)
    return place
  }

  async entries(place: Place): Promise<Entry[]> {
    return (await place.store.list(place.collection)) ?? this.startingEntries(place)
  }

  async find(place: Place, id: string): Promise<JsonObject | undefined> {
    const stored = await place.store.find(place.collection, id)
    if (stored ?? (await place.store.isOpen(place.collection))) return stored
    return startingRecord(this.startingEntries(place), id)
  }

  /** The record that a link's value names. */
  async follow(store: RecordStore, link: Link, value: Json): Promise<JsonObject | undefined> {
    const place = topLevelPlace(store, link.target)
    if (link.to === link.target.idField) return this.find(place, asText(value))
    return (await this.entries(place)).find(([, record]) => isNamedBy(link, value, record))?.[1]
  }

  /** Fetches what a record's copies will ask for, so that they can be made within an atomic update. */
  async lookupFor({ store, resource }: Place, written: JsonObject): Promise<Lookup> {
    const keyOf = ({ target }: Link, value: Json): string => `${target.group.template} ${asText(value)}`
    const targets = new Map<string, JsonObject | undefined>()
    for (const [link, value] of this.catalogue.links.copiesIn(resource).pointersIn(written)) {
      if (targets.size === MOST_LOOKUPS) break
      const key = keyOf(link, value)
      if (!targets.has(key)) targets.set(key, await this.follow(store, link, value))
    }
    return (link, value) => targets.get(keyOf(link, value))
  }

  async open(place: Place): Promise<void> {
    if (!(await place.store.isOpen(place.collection)))
      await place.store.open(place.collection, this.startingEntries(place))
  }

  private async at(
    store: RecordStore,
    resource: Resource,
    scope: readonly string[],
    values: readonly string[],
  ): Promise<Place> {
    const { template } = resource.group
    let next = 0
    const collection = template.replaceAll('{}', () => encodeURIComponent(values[next++] ?? ''))
    // The word before each parameter says whose id it is.
    const owners = template.split('{}').map((before) => fieldKey(before.split('/').at(-2) ?? ''))
    const inherited: JsonObject = {}
    for (const [field, { adopt }] of resource.fields) {
      const index = scope
        .slice(0, next)
        .findIndex(
          (name, at) =>
            (resource.isLone || field !== resource.idField) &&
            [plainName(name), `${owners[at]}id`].includes(plainName(field)) &&
            plainName(field) !== 'name',
        )
      const value = index === -1 ? undefined : adopt([values[index] ?? ''])
      if (value !== undefined) setOwn(inherited, field, value)
    }
    // Under `/orgs/{slug}`, an `orgId` is not in the path.
    for (const link of next > 0 ? this.catalogue.links.of(resource) : []) {
      const { target, to = target.idField } = link
      if (to === target.idField || !template.startsWith(`${target.group.template}/{}`)) continue
      const owner = await this.find(topLevelPlace(store, target), values[0] ?? '')
      const value = owner && linkValue(resource, link, owner)
      if (value !== undefined) setOwn(inherited, link.field, value)
    }
    return { store, resource, collection, inherited }
  }

  private startingEntries({ resource, collection, inherited }: Place): Entry[] {
    return this.starting.of(resource, collection, collection === resource.group.template ? {} : inherited)
  }
}
