/** Runs SQLite's statements, which block while they wait for the disk, away from the thread that serves. */
import { parentPort, workerData } from 'node:worker_threads'
import type { QueryResult } from 'kysely'
import Sqlite from 'libsql'
import { LRUCache } from 'lru-cache'
import { messageOf } from '../../core/diagnostic.js'

export interface Query {
  sql: string
  parameters: readonly unknown[]
}

export type QueryOutcome = QueryResult<unknown> | { failure: string; code?: string }

const { path } = workerData as { path: string }
let database: Sqlite.Database | undefined
const statements = new LRUCache<string, Sqlite.Statement>({ max: 400 })

function run({ sql, parameters }: Query): QueryResult<unknown> {
  database ??= new Sqlite(path)
  const statement = statements.get(sql) ?? database.prepare(sql)
  // A statement that failed may be left half way, so one is cached only once it has run.
  statements.delete(sql)
  const values = parameters.map((value) =>
    value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : value,
  )
  const result = /^(select|pragma)\b|\breturning\b/.test(sql)
    ? { rows: statement.all(values) }
    : { rows: [], numAffectedRows: BigInt(statement.run(values).changes) }
  // A statement holds on to its last values.
  if (values.length < 20 && values.every((value) => ((value as string | null)?.length ?? 0) < 10_000))
    statements.set(sql, statement)
  return result
}

parentPort?.on('message', (query: Query) => {
  let outcome: QueryOutcome
  try {
    outcome = run(query)
  } catch (error) {
    outcome = { failure: messageOf(error), code: (error as { code?: string }).code }
  }
  parentPort?.postMessage(outcome)
})
