// What docs/generate.md says of PostgreSQL.
import { expect, test } from 'vitest'
import { run } from '../support/command.js'
import { query, usePostgres } from '../support/postgres.js'

const postgres = usePostgres()

test('SQL fits a table in a schema, and columns that were created without quotes', async () => {
  const url = await postgres.database()
  const insertInto = async (table) => {
    const body = JSON.stringify({ const: { firstName: "O'Neil" } })
    return query(url, (await run(['generate', '-b', body, '--format', 'sql', '--table', table])).stdout)
  }
  await query(
    url,
    'CREATE SCHEMA shop; CREATE TABLE shop."Bare" (firstName text); CREATE TABLE shop.quoted ("firstName" text)',
  )
  await insertInto('shop."Bare"')

  expect(await query(url, 'SELECT * FROM shop."Bare"')).toEqual([{ firstname: "O'Neil" }])
  await expect(insertInto('shop.quoted')).rejects.toThrow('column "firstname" of relation "quoted" does not exist')
})
