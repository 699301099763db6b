/** A session's stubs in the database. Each change is announced, since replicas match requests against their own copy. */
import { randomUUID } from 'node:crypto'
import type { Branch } from '../branch.js'
import type { Sql } from '../database/tables.js'
import { storedSize } from '../storage.js'
import { lockSession, resize, sessionId, type SessionPlace } from './session-row.js'

interface StubRow {
  id: string
  position: number
  definition: string
  times: number | undefined
}

/** A session's stubs as a JSON array, oldest first. */
export async function readStubs(sql: Sql, branch: Branch, name: string): Promise<string> {
  const rows = await sql
    .selectFrom('stubs')
    .select(['id', 'times', 'definition'])
    .where('session_id', '=', sessionId(sql, branch, name))
    .orderBy('position')
    .execute()
  const stubs = rows.map(
    ({ id, times, definition }) =>
      `${definition.slice(0, -1)},${JSON.stringify({ times: times ?? undefined, id }).slice(1)}`,
  )
  return `[${stubs.join()}]`
}

export class TextStubs {
  constructor(private readonly place: SessionPlace) {}

  /** `definition` is a JSON object with all but `id` and `times`. Gives the id back. */
  add(id: string, definition: string, times: number | undefined): Promise<string> {
    return this.change(async (sql, session, position) => {
      await this.insert(sql, session, { id, position, definition, times })
      return id
    })
  }

  async replace(id: string, definition: string, times: number | undefined): Promise<boolean> {
    if (id.includes('\0')) return false
    return this.change(async (sql, session) => {
      const [position] = await this.drop(sql, session, id)
      if (position !== undefined) await this.insert(sql, session, { id, position, definition, times })
      return position !== undefined
    })
  }

  use(id: string): Promise<boolean> {
    return this.change(async (sql, session) => {
      const left = await sql
        .updateTable('stubs')
        .set((own) => ({ times: own('times', '-', 1) }))
        .where('session_id', '=', session)
        .where('id', '=', id)
        .returning('times')
        .executeTakeFirst()
      if (left?.times === 0) await this.drop(sql, session, id)
      return left !== undefined
    })
  }

  async remove(id: string): Promise<boolean> {
    return !id.includes('\0') && (await this.change((sql, session) => this.drop(sql, session, id))).length > 0
  }

  async clear(): Promise<void> {
    await this.change((sql, session) => this.drop(sql, session))
  }

  private async insert(sql: Sql, session: string, { times, ...stub }: StubRow): Promise<void> {
    const size = storedSize(stub.definition)
    await sql
      .insertInto('stubs')
      .values({ session_id: session, ...stub, size, times: times && Math.min(times, Number.MAX_SAFE_INTEGER) })
      .execute()
    await resize(sql, this.place, session, size)
  }

  /** Gives the positions that the removed stubs had. */
  private async drop(sql: Sql, session: string, id?: string): Promise<number[]> {
    const all = sql.deleteFrom('stubs').where('session_id', '=', session).returning(['size', 'position'])
    const dropped = await (id === undefined ? all : all.where('id', '=', id)).execute()
    await resize(sql, this.place, session, -dropped.reduce((sum, { size }) => sum + size, 0))
    return dropped.map(({ position }) => position)
  }

  private change<T>(work: (sql: Sql, session: string, position: number) => Promise<T>): Promise<T> {
    return this.place.store.change(this.place.branch, async (sql) => {
      const { id, counter } = await lockSession(sql, this.place, 1)
      const result = await work(sql, id, counter)
      const any = await sql.selectFrom('stubs').select('id').where('session_id', '=', id).limit(1).executeTakeFirst()
      await sql
        .updateTable('sessions')
        .set({ stubs_tag: any ? randomUUID() : null })
        .where('id', '=', id)
        .execute()
      return result
    })
  }
}
