/** Records in memory. */
import type { JsonObject } from '../core/json.js'
import { Collection, type SavedCollection } from './collection.js'
import { MemoryQuota } from './memory-quota.js'
import { nestedPrefix, type Entry, type RecordStore } from './store.js'

export type SavedCollections = Record<string, SavedCollection>

export class MemoryStore implements RecordStore {
  private collections: Map<string, Collection>

  /** A write is acknowledged only once `persist` has settled. */
  constructor(
    saved: SavedCollections = {},
    private readonly persist?: () => Promise<void>,
    private readonly quota = new MemoryQuota(),
  ) {
    this.collections = new Map(Object.entries(saved).map(([name, collection]) => [name, new Collection(collection)]))
    quota.add([...this.collections.values()])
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
    this.add(collection, entries)
    // Starting records are generated again after a restart, so only an empty collection has to be saved.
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
    try {
      target.set(id, record, this.quota)
    } catch (error) {
      target.rewindSerial()
      throw error
    }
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
    records.set(id, changed, this.quota)
    await this.persist?.()
    return changed
  }

  async remove(collection: string, id: string): Promise<boolean> {
    if (!this.collections.get(collection)?.delete(id, this.quota)) return false
    this.drop(nestedPrefix(collection, id))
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
    const next = new Map([...collections].map(([name, entries]) => [name, Collection.of(entries)]))
    this.quota.replace([...this.collections.values()], [...next.values()])
    this.collections = next
    await this.persist?.()
  }

  /** Drops the collections whose names start with `prefix`, or all of them. It does not persist that. */
  drop(prefix = ''): void {
    for (const [name, collection] of this.collections) {
      if (!name.startsWith(prefix)) continue
      this.collections.delete(name)
      this.quota.remove([collection])
    }
  }

  /** A reset may close a collection between a request's opening it and writing to it. */
  private opened(name: string): Collection {
    return this.collections.get(name) ?? this.add(name, [])
  }

  private add(name: string, entries: readonly Entry[]): Collection {
    const collection = Collection.of(entries)
    this.collections.set(name, collection)
    this.quota.add([collection])
    return collection
  }
}
