/** One session's records of one collection. Sessions share a large set of starting records, called its base. */
import { getOrCreate } from '../core/get-or-create.js'
import type { JsonObject } from '../core/json.js'
import { bytesInMemory, type MemoryQuota } from './memory-quota.js'
import { serialOf, type Entry } from './store.js'

const MIN_SHARED_RECORDS = 100
/** An empty collection takes memory too, for its name and its maps. */
const EMPTY_COLLECTION_BYTES = 600

/** The records are those of `base`, less the `removed` ones, with `entries` put in their place or at the end. */
export interface SavedCollection {
  serial: number
  base?: readonly Entry[]
  removed?: string[]
  entries: readonly Entry[]
}

interface Base {
  entries: readonly Entry[]
  byId: ReadonlyMap<string, JsonObject>
  serial: number
  bytes: number
}

const bases = new WeakMap<readonly Entry[], Base>()

const baseOf = (entries: readonly Entry[]): Base =>
  getOrCreate(bases, entries, () => ({
    entries,
    byId: new Map(entries),
    serial: entries.reduce((highest, [id]) => Math.max(highest, serialOf(id)), 0),
    bytes: bytesInMemory(entries),
  }))

/** A template can start a collection with many records, so they are indexed once, for all sessions. */
export const startingRecord = (entries: readonly Entry[], id: string): JsonObject | undefined =>
  baseOf(entries).byId.get(id)

export class Collection {
  serial: number
  /** What the collection takes in memory without its base, which stays in memory whole whatever is removed from it. */
  bytes = EMPTY_COLLECTION_BYTES
  readonly base?: Base
  /** The base's records that were changed, with undefined for a removed one. */
  private readonly changed = new Map<string, JsonObject | undefined>()
  private readonly added = new Map<string, JsonObject>()
  private removals = 0
  /** The serial when a record was last stored. */
  private usedSerial: number

  constructor({ serial, base, removed = [], entries }: SavedCollection) {
    this.base = base && baseOf(base)
    this.serial = this.usedSerial = Math.max(serial, this.base?.serial ?? 0)
    for (const id of removed) this.delete(id)
    for (const [id, record] of entries) this.set(id, record)
  }

  static of(entries: readonly Entry[]): Collection {
    return new Collection(
      entries.length < MIN_SHARED_RECORDS ? { serial: 0, entries } : { serial: 0, base: entries, entries: [] },
    )
  }

  get size(): number {
    return (this.base?.byId.size ?? 0) - this.removals + this.added.size
  }

  get entries(): Entry[] {
    const entries: Entry[] = []
    for (const entry of this.base?.byId ?? []) {
      const record = this.changed.has(entry[0]) ? this.changed.get(entry[0]) : entry[1]
      if (record) entries.push(record === entry[1] ? entry : [entry[0], record])
    }
    for (const entry of this.added) entries.push(entry)
    return entries
  }

  get saved(): SavedCollection {
    const { serial, base } = this
    if (!base) return { serial, entries: [...this.added] }
    const changed = [...this.changed]
    return {
      serial,
      base: base.entries,
      removed: changed.filter(([, record]) => !record).map(([id]) => id),
      entries: [...changed.filter((entry): entry is Entry => entry[1] !== undefined), ...this.added],
    }
  }

  get(id: string): JsonObject | undefined {
    return this.added.get(id) ?? this.inBase(id)
  }

  /** Throws, and stores nothing, when the quota has no room for the record. */
  set(id: string, record: JsonObject, quota?: MemoryQuota): void {
    this.resize(bytesInMemory([id, record]) - this.bytesOf(id), quota)
    const records = this.inBase(id) ? this.changed : this.added
    records.set(id, record)
    this.serial = this.usedSerial = Math.max(this.serial, serialOf(id))
  }

  /** Takes back the serials that no record was stored with, so that a refused write leaves no gap in the ids. */
  rewindSerial(): void {
    this.serial = this.usedSerial
  }

  delete(id: string, quota?: MemoryQuota): boolean {
    this.resize(-this.bytesOf(id), quota)
    if (!this.inBase(id)) return this.added.delete(id)
    this.changed.set(id, undefined)
    this.removals++
    return true
  }

  private bytesOf(id: string): number {
    const record = this.added.get(id) ?? this.changed.get(id)
    return record ? bytesInMemory([id, record]) : 0
  }

  private resize(growth: number, quota?: MemoryQuota): void {
    quota?.resize(growth)
    this.bytes += growth
  }

  private inBase(id: string): JsonObject | undefined {
    return this.changed.has(id) ? this.changed.get(id) : this.base?.byId.get(id)
  }
}
