/** A RecordStore over records that are kept as text, perhaps in another process. */
import { setOwn, type JsonObject } from '../../core/json.js'
import type { Entry, RecordStore } from '../../state/store.js'
import type { TextEntry, TextRecords } from './records.js'

/** The public methods of a class, which a stand-in for it can have too. */
export type Methods<Class> = { [Name in keyof Class]: Class[Name] }

const parse = (json: string): JsonObject => JSON.parse(json) as JsonObject
const toText = (entries: readonly Entry[]): TextEntry[] => entries.map(([id, record]) => [id, JSON.stringify(record)])
const fromText = (entries: TextEntry[]): Entry[] => entries.map(([id, json]) => [id, parse(json)])

export function jsonRecords(texts: Methods<TextRecords>): RecordStore {
  return {
    isOpen: (collection) => texts.isOpen(collection),
    open: (collection, entries) => texts.open(collection, toText(entries)),
    list: (collection) => texts.list(collection).then((entries) => entries && fromText(entries)),
    count: (collection) => texts.count(collection),
    find: (collection, id) => texts.find(collection, id).then((json) => (json === undefined ? json : parse(json))),
    async insert(collection, id, record) {
      const stored = await texts.insert(collection, id, JSON.stringify(record))
      // A job that was started again has made its record anew, with later times than those stored.
      if (stored !== undefined) for (const [name, value] of Object.entries(parse(stored))) setOwn(record, name, value)
      return stored !== undefined
    },
    // No lock is held while `change` runs, since it is the tenant's work and may never end.
    async update(collection, id, change) {
      let current = await texts.find(collection, id)
      while (current !== undefined) {
        const { isDone, data } = await texts.swap(collection, id, current, JSON.stringify(change(parse(current))))
        if (isDone && data !== undefined) return parse(data)
        current = data
      }
      return undefined
    },
    remove: (collection, id) => texts.remove(collection, id),
    nextSerial: (collection) => texts.nextSerial(collection),
    dump: async () => new Map((await texts.dump()).map(([name, entries]) => [name, fromText(entries)])),
    replace: (collections) => texts.replace([...collections].map(([name, entries]) => [name, toText(entries)])),
  }
}
