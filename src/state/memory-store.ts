/** Records in memory. */
import type { JsonObject } from '../documents/json.js'
import { remembered } from '../documents/remembered.js'
import { nestedPrefix, serialOf, type Entry, type RecordStore } from './store.js'

interface Collection {
  serial: number
  records: Map<string, JsonObject>
}

export type SavedCollections = Record<string, { serial: number; entries: Entry[] }>

function collect(entries: readonly Entry[], serial = 0): Collection {
  return {
    serial: entries.reduce((highest, [id]) => Math.max(highest, serialOf(id)), serial),
    records: new Map(entries),
  }
}

export class MemoryStore implements RecordStore {
  private collections: Map<string, Collection>

  /** A write is acknowledged only once `persist` has settled. */
  constructor(
    saved: SavedCollections = {},
    private readonly persist?: () => Promise<void>,
  ) {
    this.collections = new Map(
      Object.entries(saved).map(([name, { entries, serial }]) => [name, collect(entries, serial)]),
    )
  }

  get saved(): SavedCollections {
    return Object.fromEntries(
      [...this.collections].map(([name, { serial, records }]) => [name, { serial, entries: [...records] }]),
    )
  }

  isOpen(collection: string): Promise<boolean> {
    return Promise.resolve(this.collections.has(collection))
  }

  open(collection: string, entries: readonly Entry[]): Promise<void> {
    if (!this.collections.has(collection)) this.collections.set(collection, collect(entries))
    return Promise.resolve()
  }

  list(collection: string): Promise<Entry[] | undefined> {
    const records = this.collections.get(collection)?.records
    return Promise.resolve(records && [...records])
  }

  count(collection: string): Promise<number> {
    return Promise.resolve(this.collections.get(collection)?.records.size ?? 0)
  }

  find(collection: string, id: string): Promise<JsonObject | undefined> {
    return Promise.resolve(this.collections.get(collection)?.records.get(id))
  }

  async insert(collection: string, id: string, record: JsonObject): Promise<boolean> {
    const target = this.opened(collection)
    if (target.records.has(id)) return false
    target.records.set(id, record)
    target.serial = Math.max(target.serial, serialOf(id))
    await this.persist?.()
    return true
  }

  async update(
    collection: string,
    id: string,
    change: (record: JsonObject) => JsonObject,
  ): Promise<JsonObject | undefined> {
    const records = this.collections.get(collection)?.records
    const record = records?.get(id)
    if (!records || !record) return undefined
    const changed = change(record)
    records.set(id, changed)
    await this.persist?.()
    return changed
  }

  async remove(collection: string, id: string): Promise<boolean> {
    if (!this.collections.get(collection)?.records.delete(id)) return false
    const prefix = nestedPrefix(collection, id)
    for (const name of this.collections.keys()) if (name.startsWith(prefix)) this.collections.delete(name)
    await this.persist?.()
    return true
  }

  nextSerial(collection: string): Promise<number> {
    return Promise.resolve(++this.opened(collection).serial)
  }

  dump(): Promise<Map<string, Entry[]>> {
    return Promise.resolve(new Map([...this.collections].map(([name, { records }]) => [name, [...records]])))
  }

  async replace(collections: ReadonlyMap<string, readonly Entry[]>): Promise<void> {
    this.collections = new Map([...collections].map(([name, entries]) => [name, collect(entries)]))
    await this.persist?.()
  }

  /** A reset may close a collection between a request's opening it and writing to it. */
  private opened(name: string): Collection {
    return remembered(this.collections, name, () => collect([]))
  }
}
