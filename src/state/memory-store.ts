/** Records in memory. */
import { getOrCreate } from '../core/get-or-create.js'
import type { JsonObject } from '../core/json.js'
import { Collection, type SavedCollection } from './collection.js'
import { nestedPrefix, type Entry, type RecordStore, type Room } from './store.js'

export type SavedCollections = Record<string, SavedCollection>

export class MemoryStore implements RecordStore {
  private collections: Map<string, Collection>

  /** A write is acknowledged only once `persist` has settled. */
  constructor(
    saved: SavedCollections = {},
    private readonly persist?: () => Promise<void>,
    private readonly room?: Room,
  ) {
    this.collections = new Map(Object.entries(saved).map(([name, collection]) => [name, new Collection(collection)]))
  }

  get saved(): SavedCollections {
    return Object.fromEntries([...this.collections].map(([name, { saved }]) => [name, saved]))
  }

  get isEmpty(): boolean {
    return this.collections.size === 0
  }

  isOpen(collection: string): Promise<boolean> {
    return Promise.resolve(this.collections.has(collection))
  }

  async open(collection: string, entries: readonly Entry[]): Promise<void> {
    if (this.collections.has(collection)) return
    this.collections.set(collection, Collection.of(entries))
    // Starting records come back by themselves after a restart, but their absence does not.
    if (entries.length === 0) await this.persist?.()
  }

  list(collection: string): Promise<Entry[] | undefined> {
    return Promise.resolve(this.collections.get(collection)?.entries)
  }

  count(collection: string): Promise<number> {
    return Promise.resolve(this.collections.get(collection)?.size ?? 0)
  }

  find(collection: string, id: string): Promise<JsonObject | undefined> {
    return Promise.resolve(this.collections.get(collection)?.get(id))
  }

  async insert(collection: string, id: string, record: JsonObject): Promise<boolean> {
    const target = this.opened(collection)
    if (target.get(id)) return false
    this.room?.require()
    target.set(id, record)
    await this.persist?.()
    return true
  }

  async update(
    collection: string,
    id: string,
    change: (record: JsonObject) => JsonObject,
  ): Promise<JsonObject | undefined> {
    const records = this.collections.get(collection)
    const record = records?.get(id)
    if (!records || !record) return undefined
    const changed = change(record)
    this.room?.require()
    records.set(id, changed)
    await this.persist?.()
    return changed
  }

  async remove(collection: string, id: string): Promise<boolean> {
    if (!this.collections.get(collection)?.delete(id)) return false
    this.room?.noteRemoval()
    const prefix = nestedPrefix(collection, id)
    for (const name of this.collections.keys()) if (name.startsWith(prefix)) this.collections.delete(name)
    await this.persist?.()
    return true
  }

  nextSerial(collection: string): Promise<number> {
    return Promise.resolve(++this.opened(collection).serial)
  }

  dump(): Promise<Map<string, Entry[]>> {
    return Promise.resolve(new Map([...this.collections].map(([name, { entries }]) => [name, entries])))
  }

  async replace(collections: ReadonlyMap<string, readonly Entry[]>): Promise<void> {
    if (collections.size > 0) this.room?.require()
    this.room?.noteRemoval()
    this.collections = new Map([...collections].map(([name, entries]) => [name, Collection.of(entries)]))
    await this.persist?.()
  }

  /** A reset may close a collection between a request's opening it and writing to it. */
  private opened(name: string): Collection {
    return getOrCreate(this.collections, name, () => Collection.of([]))
  }
}
