/** Opens a host's database and brings it to the current format. Only the driver in use is loaded. */
import { messageOf, SpecimenError } from '../../core/diagnostic.js'
import type { Database } from './database.js'

export type DatabaseLocation = { url: string } | { folder: string }

/** Remedies by PostgreSQL's error code. Without a code, the server was not reached. */
const POSTGRES_REMEDIES: [code: RegExp, remedy: string][] = [
  [/^28/, 'Check the user and the password in --database-url.'],
  [/^3D000$/, 'Create the database first, or correct its name in --database-url.'],
  [/^(42501|3F000)$/, 'Make this user the owner of the database, or grant it CREATE on the schema.'],
  [/^42/, 'Give --database-url a database that holds no tables but those of Specimen.'],
]

function postgresRemedy(error: unknown): string {
  const { code, cause } = error as { code?: string; cause?: { code?: string } }
  const [, remedy] = POSTGRES_REMEDIES.find(([codes]) => codes.test(cause?.code ?? code ?? '')) ?? []
  return remedy ?? 'Check --database-url, and that the server runs and can be reached from here.'
}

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
        ? { remedy: postgresRemedy(error) }
        : { file: location.folder, remedy: 'Give --data a folder that this user may write to.' }),
    })
  }
}
