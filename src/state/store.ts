/** Where one session's records are kept. Each method is atomic, also among processes that share the store. */
import type { JsonObject } from '../core/json.js'

export type Entry = [id: string, record: JsonObject]

/** Collections are named by their path, such as `users/42/orders`. */
export interface RecordStore {
  /** A collection is open once it has been written to or loaded. Until then, it has its starting records. */
  isOpen(collection: string): Promise<boolean>
  /** Opens a collection with these entries. Does nothing to one that is open. */
  open(collection: string, entries: readonly Entry[]): Promise<void>
  /** Oldest first. Undefined when the collection is not open. */
  list(collection: string): Promise<Entry[] | undefined>
  count(collection: string): Promise<number>
  find(collection: string, id: string): Promise<JsonObject | undefined>
  /** False when the id is taken. */
  insert(collection: string, id: string, record: JsonObject): Promise<boolean>
  /** The changed record, or undefined when there is none. If `change` throws, nothing changes. */
  update(collection: string, id: string, change: (record: JsonObject) => JsonObject): Promise<JsonObject | undefined>
  /** Removes a record and the collections under it. False when there is none. */
  remove(collection: string, id: string): Promise<boolean>
  /** A number above every numeric id that the open collection has had, and not given again unless its insert is refused. */
  nextSerial(collection: string): Promise<number>
  /** Every open collection. */
  dump(): Promise<Map<string, Entry[]>>
  /** Makes these the only open collections. */
  replace(collections: ReadonlyMap<string, readonly Entry[]>): Promise<void>
}

export const serialOf = (id: string): number => (/^\d{1,15}$/.test(id) ? Number(id) : 0)

/** How the names of the collections under a record begin. */
export const nestedPrefix = (collection: string, id: string): string => `${collection}/${encodeURIComponent(id)}/`
