/** Opens a host's database and brings it to the current format. Only the driver in use is loaded. */
import { messageOf, SpecimenError } from '../../documents/diagnostic.js'
import type { Database } from './database.js'

export type DatabaseLocation = { url: string } | { folder: string }

export async function openDatabase(location: DatabaseLocation): Promise<Database> {
  try {
    return 'url' in location
      ? await (await import('./postgres.js')).openPostgres(location.url)
      : await (await import('./sqlite.js')).openSqlite(location.folder)
  } catch (error) {
    if (error instanceof SpecimenError) throw error
    throw new SpecimenError({
      code: 'cannot-open-database',
      cause: `The database cannot be opened: ${messageOf(error).replace(/\.$/, '')}.`,
      ...('url' in location
        ? { remedy: 'Check --database-url. The database must exist, and hold no tables but those of Specimen.' }
        : { file: location.folder, remedy: 'Give --data a folder that this user may write to.' }),
    })
  }
}
