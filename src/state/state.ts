/** Carries out create, read, list, update and delete on a session's records. */
import { asText, own, setOwn, type Json, type JsonObject } from '../core/json.js'
import { LimitError, type Limits } from '../core/limits.js'
import { plainName } from '../fake/words.js'
import type { Generator } from '../generator/generator.js'
import type { Page } from '../generator/run.js'
import type { Api } from '../openapi/model.js'
import { flatQuery } from '../openapi/paging.js'
import type { CheckedRequest } from '../validation/check-request.js'
import { Catalogue, type Binding } from './catalogue.js'
import { StateFailure } from './failure.js'
import { linkValue } from './links.js'
import { cutPage } from './pages.js'
import { noSuchRecord, Places, topLevelPlace, type Place } from './places.js'
import { applyQuery } from './query.js'
import { RecordMaker } from './records.js'
import type { Resource } from './resource.js'
import { changedFields, isYetToHappen, staleSums, stamp, untouched } from './server-set.js'
import { LONE_ID } from './singleton.js'
import { readSnapshot, type GivenRecords } from './snapshot.js'
import { StartingRecords } from './starting-records.js'
import { nestedPrefix, type Entry, type RecordStore } from './store.js'
import { WriteInput } from './write-input.js'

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

const ID_ATTEMPTS = 100

export class State {
  readonly catalogue: Catalogue
  readonly maker: RecordMaker
  readonly starting: StartingRecords
  private readonly places: Places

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
    this.places = new Places(this.catalogue, this.starting)
  }

  /** Throws a StateFailure for an unknown id or a conflict. */
  async perform(store: RecordStore, request: StateRequest): Promise<Result> {
    const { binding, checked, pathValues } = request
    const place = await this.places.of(store, binding, pathValues)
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
      const query = flatQuery(checked.values.query, binding.operation)
      const entries = (await this.places.entries(place)).filter(([, record]) => belongs(record))
      return cutPage(
        applyQuery(resource, entries, query),
        { ...request, operation: binding.operation, query },
        this.generator.schemas,
      )
    }
    const sent = new WriteInput(resource, checked)
    if (binding.action === 'create') return this.create(place, sent, request)

    const named = binding.idParameter === undefined ? asText(sent.id ?? '') : pathValues.get(binding.idParameter)
    const id = resource.isLone ? LONE_ID : (named ?? '')
    const record = await this.places.find(place, id)
    if (
      !record &&
      binding.action === 'replace' &&
      id !== '' &&
      (!resource.can('create') || binding.operation.responses.some(({ status }) => status === '201'))
    ) {
      return this.create(place, sent, request, this.maker.asId(resource, id) ?? id)
    }
    if (!record || !belongs(record)) throw noSuchRecord(resource, id)
    if (binding.action === 'read') return { id, record }

    await this.places.open(place)
    if (binding.action === 'delete') {
      if (await store.remove(place.collection, id)) return { id, record }
      throw noSuchRecord(resource, id)
    }
    return this.update(place, sent, request, [id, record])
  }

  /** The records of a resource that lies under no other. */
  entriesOf(store: RecordStore, resource: Resource): Promise<Entry[]> {
    return this.places.entries(topLevelPlace(store, resource))
  }

  /** The links that the server sets point at records that exist. */
  private async serverLinks({ store, resource }: Place, sent: WriteInput, isNew: boolean): Promise<JsonObject> {
    const links: JsonObject = {}
    for (const link of this.catalogue.links.of(resource).filter(({ field }) => sent.isServerSet(field))) {
      // An embedded `customer` follows the `customerId` that was sent.
      const [name, id] =
        Object.entries(sent.fields).find(([name]) => plainName(name) === `${plainName(link.field)}id`) ?? []
      if (id === undefined && !isNew) continue
      const target =
        id === undefined
          ? (await this.entriesOf(store, link.target))[0]?.[1]
          : await this.places.follow(store, this.catalogue.links.byId(name ?? '', resource) ?? link, id)
      const value = target && linkValue(resource, link, target)
      if (value !== undefined) setOwn(links, link.field, value)
    }
    return links
  }

  private async update(
    place: Place,
    sent: WriteInput,
    { binding, now }: StateRequest,
    [id, seen]: Entry,
  ): Promise<Result> {
    const { store, resource, collection, inherited } = place
    const links = await this.serverLinks(place, sent, false)
    const written = (record: JsonObject): JsonObject => ({
      ...(binding.action === 'replace' ? sent.whole(record) : sent.applyTo(record)),
      ...links,
    })
    const copies = this.catalogue.links.copiesIn(resource)
    const lookup = copies.isEmpty ? undefined : await this.places.lookupFor(place, changedFields(seen, written(seen)))
    const record = await store.update(collection, id, (current) => {
      let next = written(current)
      if (lookup) {
        const changed = changedFields(current, next)
        next = copies.intoWritten(
          next,
          changed,
          lookup,
          (name) => sent.isServerSet(name) && !Object.hasOwn(changed, name),
        )
      }
      const stale = staleSums(resource, sent, current, next)
      for (const name of stale) delete next[name]
      const hidden = this.catalogue.links
        .of(resource)
        .filter(({ field }) => !resource.fields.has(field) && Object.hasOwn(current, field))
      const fixed = Object.fromEntries(
        [...(resource.isLone ? [] : [resource.idField]), ...hidden.map(({ field }) => field)].map((name) => [
          name,
          own(current, name) ?? id,
        ]),
      )
      return this.maker.complete(resource, stamp(resource, { ...next, ...inherited, ...fixed }, sent, now, false), {
        seed: `${collection} ${id}`,
        wants: (name) => stale.includes(name),
      })
    })
    if (!record) throw noSuchRecord(resource, id)
    return { id, record }
  }

  private async create(place: Place, sent: WriteInput, { binding, now }: StateRequest, pathId?: Json): Promise<Result> {
    const { store, resource, collection } = place
    const { idField } = resource
    await this.places.open(place)
    const count = await store.count(collection)
    if (count >= this.limits.records) throw new LimitError('records', this.limits, `One more record in ${collection}`)
    const written = {
      ...untouched(resource, sent),
      ...(await this.serverLinks(place, sent, true)),
      ...sent.whole(),
      ...place.inherited,
    }
    const copied = this.catalogue.links
      .copiesIn(resource)
      .intoWritten(written, written, await this.places.lookupFor(place, written), (name) => sent.isServerSet(name))
    const draft = stamp(resource, copied, sent, now, true)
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
        {
          seed: `${collection} ${asText(id)}`,
          wants: (name) => sent.isServerSet(name) && !isYetToHappen(resource, name),
        },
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
