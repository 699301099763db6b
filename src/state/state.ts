/** Carries out create, read, list, update and delete on a session's records. */
import { asText, own, setOwn, type Json, type JsonObject } from '../documents/json.js'
import { LimitError, type Limits } from '../documents/limits.js'
import { plainName } from '../fake/words.js'
import type { Generator } from '../generator/generator.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Page } from '../generator/run.js'
import type { Api } from '../openapi/model.js'
import { flatQuery } from '../openapi/paging.js'
import type { CheckedRequest } from '../validation/check-request.js'
import { Catalogue, type Binding } from './catalogue.js'
import { startingRecord } from './collection.js'
import { StateFailure } from './failure.js'
import { LONE_ID } from './lone.js'
import { cutPage } from './pages.js'
import { applyQuery } from './query.js'
import { RecordMaker } from './records.js'
import type { Resource } from './resource.js'
import { readSnapshot, type GivenRecords } from './snapshot.js'
import { linkValue, StartingRecords } from './starting-records.js'
import { nestedPrefix, type Entry, type RecordStore } from './store.js'
import { Sent, staleSums, stamp, untouched } from './writes.js'

export interface StateRequest {
  binding: Binding
  checked: CheckedRequest
  /** The path's parameters as text, which keeps long integers exact. */
  pathValues: ReadonlyMap<string, string>
  url: URL
  items?: number
  now: number
}

export type Result = { entries: Entry[]; page: Page } | { id: string; record: JsonObject; isNew?: boolean }

/** One collection of one session. */
interface Place {
  store: RecordStore
  resource: Resource
  collection: string
  /** The fields that the path settles. */
  inherited: JsonObject
}

const ID_ATTEMPTS = 100

const topLevelPlace = (store: RecordStore, resource: Resource): Place => ({
  store,
  resource,
  collection: resource.group.template,
  inherited: {},
})

export class State {
  readonly catalogue: Catalogue
  readonly maker: RecordMaker
  readonly starting: StartingRecords

  constructor(
    api: Api,
    private readonly generator: Generator,
    private readonly limits: Limits,
    given: readonly GivenRecords[],
  ) {
    this.catalogue = new Catalogue(api, generator)
    this.maker = new RecordMaker(generator, limits)
    this.starting = new StartingRecords(
      this.catalogue,
      this.maker,
      new Map(given.flatMap((records) => [...readSnapshot(records, this.catalogue, this.maker)])),
    )
  }

  /** Throws a StateFailure for an unknown id or a conflict. */
  async perform(store: RecordStore, request: StateRequest): Promise<Result> {
    const { binding, checked, pathValues } = request
    const place = await this.placeOf(store, request)
    const { resource } = place
    const belongs = (record: JsonObject): boolean =>
      !binding.link ||
      [own(record, binding.link.field) ?? null]
        .flat()
        .some(
          (value) =>
            asText(value) === asText([own(place.inherited, binding.link?.field ?? '') ?? null].flat()[0] ?? null),
        )

    if (binding.action === 'list') {
      const query = flatQuery(checked.values.query)
      const entries = (await this.entries(place)).filter(([, record]) => belongs(record))
      return cutPage(
        applyQuery(resource, entries, query),
        { ...request, operation: binding.operation, query },
        this.generator.schemas,
      )
    }
    const sent = new Sent(resource, checked)
    if (binding.action === 'create') return this.create(place, sent, request)

    const named = binding.idParameter === undefined ? asText(sent.id ?? '') : pathValues.get(binding.idParameter)
    const id = resource.isLone ? LONE_ID : (named ?? '')
    const missing = (): StateFailure =>
      new StateFailure(404, `There is no ${resource.noun} with the ${resource.idField} ${JSON.stringify(id)}.`)
    const record = await this.find(place, id)
    if (
      !record &&
      binding.action === 'replace' &&
      id !== '' &&
      (!resource.can('create') || binding.operation.responses.some(({ status }) => status === '201'))
    ) {
      return this.create(place, sent, request, this.maker.asId(resource, id) ?? id)
    }
    if (!record || !belongs(record)) throw missing()
    if (binding.action === 'read') return { id, record }

    await this.open(place)
    if (binding.action === 'delete') {
      if (await store.remove(place.collection, id)) return { id, record }
      throw missing()
    }
    const links = await this.serverLinks(place, sent, false)
    const changed = await store.update(place.collection, id, (current) => {
      const next = { ...(binding.action === 'replace' ? sent.whole(current) : sent.applyTo(current)), ...links }
      const stale = staleSums(resource, sent, current, next)
      for (const name of stale) delete next[name]
      const hidden = this.catalogue
        .linksOf(resource)
        .filter(({ field }) => !resource.fields.has(field) && Object.hasOwn(current, field))
      const fixed = Object.fromEntries(
        [...(resource.isLone ? [] : [resource.idField]), ...hidden.map(({ field }) => field)].map((name) => [
          name,
          own(current, name) ?? id,
        ]),
      )
      return this.maker.complete(
        resource,
        stamp(resource, { ...next, ...place.inherited, ...fixed }, sent, request.now, false),
        { seed: `${place.collection} ${id}`, wants: (name) => stale.includes(name) },
      )
    })
    if (!changed) throw missing()
    return { id, record: changed }
  }

  /** The records of a resource that lies under no other. */
  entriesOf(store: RecordStore, resource: Resource): Promise<Entry[]> {
    return this.entries(topLevelPlace(store, resource))
  }

  private async placeOf(store: RecordStore, { binding, pathValues }: StateRequest): Promise<Place> {
    const { resource, parent, link, scope } = binding
    const values = scope.map((name) => pathValues.get(name) ?? '')
    const place = this.placeAt(store, resource, scope, values)
    if (!parent) return place
    const id = values.at(-1) ?? ''
    const record = await this.find(this.placeAt(store, parent, scope.slice(0, -1), values), id)
    if (!record)
      throw new StateFailure(404, `There is no ${parent.noun} with the ${parent.idField} ${JSON.stringify(id)}.`)
    if (link) setOwn(place.inherited, link.field, linkValue(resource, link, record) ?? id)
    return place
  }

  private placeAt(store: RecordStore, resource: Resource, scope: readonly string[], values: readonly string[]): Place {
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
    return { store, resource, collection, inherited }
  }

  private startingEntries({ resource, collection, inherited }: Place): Entry[] {
    return this.starting.of(resource, collection, collection === resource.group.template ? {} : inherited)
  }

  private async entries(place: Place): Promise<Entry[]> {
    return (await place.store.list(place.collection)) ?? this.startingEntries(place)
  }

  private async find(place: Place, id: string): Promise<JsonObject | undefined> {
    const stored = await place.store.find(place.collection, id)
    if (stored ?? (await place.store.isOpen(place.collection))) return stored
    return startingRecord(this.startingEntries(place), id)
  }

  private async open(place: Place): Promise<void> {
    if (!(await place.store.isOpen(place.collection)))
      await place.store.open(place.collection, this.startingEntries(place))
  }

  /** The links that the server sets point at records that exist. */
  private async serverLinks({ store, resource }: Place, sent: Sent, isNew: boolean): Promise<JsonObject> {
    const links: JsonObject = {}
    for (const link of this.catalogue.linksOf(resource).filter(({ field }) => sent.isServerSet(field))) {
      const place = topLevelPlace(store, link.target)
      // An embedded `customer` follows the `customerId` that was sent.
      const [, named] =
        Object.entries(sent.fields).find(([name]) => plainName(name) === `${plainName(link.field)}id`) ?? []
      if (named === undefined && !isNew) continue
      const target = named === undefined ? (await this.entries(place))[0]?.[1] : await this.find(place, asText(named))
      const value = target && linkValue(resource, link, target)
      if (value !== undefined) setOwn(links, link.field, value)
    }
    return links
  }

  private async create(place: Place, sent: Sent, { binding, now }: StateRequest, pathId?: Json): Promise<Result> {
    const { store, resource, collection } = place
    const { idField } = resource
    await this.open(place)
    const count = await store.count(collection)
    if (count >= this.limits.records) throw new LimitError('records', this.limits, `One more record in ${collection}`)
    const draft = stamp(
      resource,
      {
        ...untouched(resource, sent),
        ...(await this.serverLinks(place, sent, true)),
        ...sent.whole(),
        ...place.inherited,
      },
      sent,
      now,
      true,
    )
    // Generated clients send 0 or "" for "no id yet".
    let chosen =
      pathId ?? (own(sent.fields, idField) ? this.maker.asId(resource, own(sent.fields, idField)) : undefined)
    delete draft[idField]

    const taken = new Set<Json>()
    for (let attempt = 0; attempt < ID_ATTEMPTS; attempt++) {
      const serial = await store.nextSerial(collection)
      // Serials start over for ids that are not numbers; the count keeps their seeds from doing so too.
      const made = chosen ?? this.maker.makeId(resource, `${collection} ${count}`, serial, draft)
      // A slug made from a title is the same each time.
      const id = (taken.has(made) ? this.maker.asId(resource, `${asText(made)}-${serial}`) : undefined) ?? made
      taken.add(made)
      const record = this.maker.complete(
        resource,
        { ...draft, [idField]: id },
        { seed: `${collection} ${asText(id)}`, wants: (name) => sent.isServerSet(name) },
      )
      if (await store.insert(collection, asText(id), record)) {
        await this.emptyNested(place, asText(id))
        return { id: asText(id), record, isNew: true }
      }
      const isConflict =
        pathId !== undefined ||
        plainName(idField) !== 'id' ||
        binding.operation.responses.some(({ status }) => status === '409')
      if (chosen !== undefined && isConflict)
        throw new StateFailure(409, `A ${resource.noun} with the ${idField} ${JSON.stringify(chosen)} exists already.`)
      chosen = undefined
    }
    throw new StateFailure(409, `No free ${idField} was found for a new ${resource.noun}.`)
  }

  /** A record that was just made has nothing under it. */
  private async emptyNested({ store, resource, collection }: Place, id: string): Promise<void> {
    for (const name of this.catalogue.writableUnder(resource)) await store.open(nestedPrefix(collection, id) + name, [])
  }
}
