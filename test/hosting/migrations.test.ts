import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openDatabase } from '../../src/hosting/database/open.js'
import { folder } from '../support/command.js'
import { migratePastThisRelease } from './database.js'

test('a newer SQLite database is refused untouched', async () => {
  const location = { folder: folder() }
  await migratePastThisRelease(location)
  const bytes = () => readFileSync(join(location.folder, 'specimen.db'))
  const before = bytes()

  await expect(openDatabase(location)).rejects.toThrow('format 99, from a newer release')
  expect(bytes().equals(before)).toBe(true)
})
