// The hosting tests run on SQLite in `npm test`, and on PostgreSQL in `npm run test:postgres`.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, inject } from 'vitest'
import { openDatabase } from '../../src/hosting/database/open.js'
import { usePostgres } from '../support/postgres.js'

/** An empty database for the tests around the call. The result gets its `folder` or its `url` before they run. */
export function useDatabase() {
  const location = {}
  if (inject('database') === 'PostgreSQL') {
    const postgres = usePostgres()
    beforeAll(async () => {
      location.url = await postgres.database()
    })
  } else {
    beforeAll(() => {
      location.folder = mkdtempSync(join(tmpdir(), 'specimen-test-'))
    })
    afterAll(() => rmSync(location.folder, { recursive: true }))
  }
  return location
}

/** Makes a database look as if a later release had migrated it. */
export async function migratePastThisRelease(location) {
  const database = await openDatabase(location)
  await database.sql.insertInto('migrations').values({ number: 99, applied_at: 0 }).execute()
  await database.sql.schema.dropTable('tallies').execute()
  await database.close()
}
