/** A session's records in the database. They stay JSON text here, since only a runner may parse what tenants write. */
import { randomUUID } from 'node:crypto'
import { sql as raw, type Selectable } from 'kysely'
import { getOrCreate } from '../../core/get-or-create.js'
import { nestedPrefix, serialOf } from '../../state/store.js'
import { keyOf, chunks } from '../database/database.js'
import type { Sql, Tables } from '../database/tables.js'
import { storedSize } from '../storage.js'
import { lockSession, resize, sessionId, type SessionPlace } from './session-row.js'

export type TextEntry = [id: string, json: string]
type Collection = Selectable<Tables['collections']>

/** Removes collections, and gives the bytes that this frees. */
export async function dropCollections(sql: Sql, session: string, prefix = ''): Promise<number> {
  const start = JSON.stringify(prefix).slice(0, -1)
  const dropped = await sql
    .deleteFrom('collections')
    .where('session_id', '=', session)
    .where(raw`substr(name, 1, length(cast(${start} as text)))`, '=', start)
    .returning('size')
    .execute()
  return dropped.reduce((sum, { size }) => sum + size, 0)
}

async function addCollection(sql: Sql, session: string, name: string, entries: TextEntry[]): Promise<Collection> {
  const unique = [...new Map(entries)]
  const collection = {
    id: randomUUID(),
    session_id: session,
    key: keyOf(name),
    name: JSON.stringify(name),
    serial: unique.reduce((highest, [id]) => Math.max(highest, serialOf(id)), 0),
    last_position: unique.length,
    records: unique.length,
    size: unique.reduce((sum, entry) => sum + storedSize(...entry), storedSize(name)),
  }
  await sql.insertInto('collections').values(collection).execute()
  let position = 0
  for (const chunk of chunks(unique)) {
    const rows = chunk.map(([id, data]) => ({ key: keyOf(id), id: JSON.stringify(id), position: ++position, data }))
    await sql
      .insertInto('records')
      .values(rows.map((row) => ({ collection_id: collection.id, ...row })))
      .execute()
  }
  return collection
}

/** The methods of RecordStore, with `swap` in place of `update`. */
export class TextRecords {
  constructor(private readonly place: SessionPlace) {}

  async isOpen(collection: string): Promise<boolean> {
    return (await this.collection(this.place.store.sql, collection)) !== undefined
  }

  open(collection: string, entries: TextEntry[]): Promise<void> {
    return this.write(async (sql, session) => void (await this.opened(sql, session, collection, entries)))
  }

  async list(collection: string): Promise<TextEntry[] | undefined> {
    return (await this.read(collection))[0]?.[1]
  }

  async count(collection: string): Promise<number> {
    return (await this.collection(this.place.store.sql, collection))?.records ?? 0
  }

  async find(collection: string, id: string): Promise<string | undefined> {
    return (await this.record(this.place.store.sql, collection, id))?.data
  }

  /** Gives what it stored, or nothing when the id is taken. */
  insert(collection: string, id: string, data: string): Promise<string | undefined> {
    return this.write(async (sql, session) => {
      const target = await this.opened(sql, session, collection)
      const position = target.last_position + 1
      const { numInsertedOrUpdatedRows } = await sql
        .insertInto('records')
        .values({ collection_id: target.id, key: keyOf(id), id: JSON.stringify(id), position, data })
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirst()
      if (!numInsertedOrUpdatedRows) return undefined
      const serial = Math.max(target.serial, serialOf(id))
      await this.account(sql, target, storedSize(id, data), {
        serial,
        last_position: position,
        records: target.records + 1,
      })
      return data
    })
  }

  /** Stores `data` if the record is still `expected`. Either way, gives what the record then is. */
  swap(collection: string, id: string, expected: string, data: string): Promise<{ isDone: boolean; data?: string }> {
    return this.write(async (sql) => {
      const found = await this.record(sql, collection, id)
      if (found?.data !== expected) return { isDone: false, data: found?.data }
      await sql
        .updateTable('records')
        .set({ data })
        .where('collection_id', '=', found.id)
        .where('key', '=', keyOf(id))
        .execute()
      await this.account(sql, found, storedSize(data) - storedSize(expected))
      return { isDone: true, data }
    })
  }

  remove(collection: string, id: string): Promise<boolean> {
    return this.write(async (sql, session) => {
      const found = await this.record(sql, collection, id)
      if (!found) return false
      await sql.deleteFrom('records').where('collection_id', '=', found.id).where('key', '=', keyOf(id)).execute()
      await this.account(sql, found, -storedSize(id, found.data), { records: found.records - 1 })
      await resize(sql, this.place, session, -(await dropCollections(sql, session, nestedPrefix(collection, id))))
      return true
    })
  }

  nextSerial(collection: string): Promise<number> {
    return this.write(async (sql, session) => {
      const { id, serial } = await this.opened(sql, session, collection)
      await sql
        .updateTable('collections')
        .set({ serial: serial + 1 })
        .where('id', '=', id)
        .execute()
      return serial + 1
    })
  }

  dump(): Promise<[string, TextEntry[]][]> {
    return this.read()
  }

  replace(collections: [string, TextEntry[]][]): Promise<void> {
    return this.write(async (sql, session) => {
      let growth = -(await dropCollections(sql, session))
      for (const [name, entries] of collections) growth += (await addCollection(sql, session, name, entries)).size
      await resize(sql, this.place, session, growth)
    })
  }

  private write<T>(work: (sql: Sql, session: string) => Promise<T>): Promise<T> {
    return this.place.store.transact(async (sql) => work(sql, (await lockSession(sql, this.place)).id))
  }

  private collections(sql: Sql, name?: string) {
    const session = sessionId(sql, this.place.branch, this.place.name)
    const all = sql.selectFrom('collections as c').where('c.session_id', '=', session)
    return name === undefined ? all : all.where('c.key', '=', keyOf(name))
  }

  private collection(sql: Sql, name: string): Promise<Collection | undefined> {
    return this.collections(sql, name).selectAll().executeTakeFirst()
  }

  /** A record's data, with its collection. */
  private record(sql: Sql, collection: string, id: string): Promise<(Collection & { data: string }) | undefined> {
    return this.collections(sql, collection)
      .innerJoin('records as r', 'r.collection_id', 'c.id')
      .where('r.key', '=', keyOf(id))
      .selectAll('c')
      .select('r.data')
      .executeTakeFirst()
  }

  /** The records are read in one statement, so that no write falls between two collections. */
  private async read(name?: string): Promise<[string, TextEntry[]][]> {
    const rows = await this.collections(this.place.store.sql, name)
      .leftJoin('records as r', 'r.collection_id', 'c.id')
      .select(['c.name', 'r.id', 'r.data'])
      .orderBy('c.key')
      .orderBy('r.position')
      .execute()
    const collections = new Map<string, TextEntry[]>()
    for (const row of rows) {
      const entries = getOrCreate(collections, row.name, () => [])
      if (row.id !== null && row.data !== null) entries.push([JSON.parse(row.id) as string, row.data])
    }
    return [...collections].map(([text, entries]) => [JSON.parse(text) as string, entries])
  }

  private async opened(sql: Sql, session: string, name: string, entries: TextEntry[] = []): Promise<Collection> {
    const found = await this.collection(sql, name)
    if (found) return found
    const added = await addCollection(sql, session, name, entries)
    await resize(sql, this.place, session, added.size)
    return added
  }

  private async account(sql: Sql, target: Collection, growth: number, more: Partial<Collection> = {}): Promise<void> {
    await sql
      .updateTable('collections')
      .set({ size: target.size + growth, ...more })
      .where('id', '=', target.id)
      .execute()
    await resize(sql, this.place, target.session_id, growth)
  }
}
