/** `specimen serve` */
import { Option, type Command } from 'commander'
import type { GivenOptions } from '../../config/options.js'
import { usageError } from '../../core/diagnostic.js'
import { DEFAULT_QUOTAS, type Quotas } from '../../hosting/quotas.js'
import { showSize } from '../../sandbox/limits.js'
import { addExamples } from '../help.js'
import { addListenFlags, addOptions, type ListenFlags } from '../option-flags.js'
import * as values from '../values.js'

export interface ServeFlags extends ListenFlags, Quotas, Pick<GivenOptions, 'controlOrigins' | 'limits'> {
  data: string
  databaseUrl?: string
  adminToken?: string
  publicUrl?: string
  runners: number
}

const EXAMPLES = `
Examples:
  specimen serve                                       on SQLite; the first start shows an admin token
  specimen serve --data /data -h 0.0.0.0               for other machines too
  specimen serve --database-url postgres://db/mocks    one of any number of replicas`

export function defineServe(program: Command): void {
  const { rateLimit, storageLimit, keepVersions, timeLimit, runnerMemory } = DEFAULT_QUOTAS
  const sized = (flags: string, description: string, usual: number): Option =>
    new Option(flags, description).argParser(values.size).default(usual, showSize(usual).replace(' ', ''))
  const command = addListenFlags(program.command('serve').description('host a mock for every project and branch'))
    .option('--data <folder>', 'where the SQLite database is kept', 'specimen-data')
    .option('--database-url <url>', 'a PostgreSQL database to use instead')
    .option('--admin-token <token>', 'a token for the whole host; best given by its variable')
    .option('--public-url <origin>', 'the address that clients use, where a proxy hides it', values.origin)
    .option('--rate-limit <number>', "a project's requests a second, on each replica", values.positive, rateLimit)
    .addOption(sized('--storage-limit <size>', "a project's documents, records and stubs", storageLimit))
    .option('--keep-versions <number>', 'the versions of a branch to keep', values.positive, keepVersions)
    .option('--time-limit <ms>', 'the work that one request or upload may take', values.milliseconds, timeLimit)
    .option('--runners <number>', 'the processes kept ready to run mocks', values.positive, 2)
    .addOption(sized('--runner-memory <size>', 'the memory that one of them may take', runnerMemory))
    .allowExcessArguments()
  addOptions(command, ['controlOrigins', 'limits'])
  addExamples(command, EXAMPLES).action(async (flags: ServeFlags) => {
    const [document] = command.args
    if (document !== undefined)
      throw usageError(
        '"specimen serve" starts a host that documents are pushed to, and takes none itself.',
        `To serve one, run "specimen mock ${document}".`,
      )
    await (await import('./serving.js')).serve(flags)
  })
}
