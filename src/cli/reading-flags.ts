/** The flags that say how a document is read, which several commands share. */
import { Option, type Command } from 'commander'
import { SpecimenError } from '../core/diagnostic.js'
import { DEFAULT_LIMITS, type Limits } from '../core/limits.js'
import { DIALECTS, type Dialect } from '../documents/kind.js'
import type { GeneratorOptions } from '../generator/options.js'
import type { ReadingOptions } from '../generator/reading.js'
import { loadPlugins } from './plugins.js'
import * as values from './values.js'

export interface ReadingFlags {
  dialect?: Dialect
  seed?: string
  locale?: string
  now?: string
  plugin?: string[]
  allowFolder?: string[]
  indicator?: string
  limit?: Partial<Limits>
}

export const dialectOption = (): Option =>
  new Option('--dialect <name>', "the document's language, where it cannot be told").choices(DIALECTS)

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup('To read documents and make data:')
    .option('--seed <text>', 'the same seed gives the same data')
    .option('--locale <name>', 'the language of names and addresses, such as de or pt_BR')
    .option('--now <date>', 'the moment that past and future are counted from')
    .addOption(dialectOption())
    .option('--plugin <file>', 'a module with formats, keywords or template functions (repeatable)', values.list)
    .option('--allow-folder <folder>', 'let templates read files there too (repeatable)', values.list)
    .option('-i, --indicator <text>', 'the key prefix of a pipe template (default: "|")')
    .option('--limit <name=value>', 'change a limit, such as body-size=20MB (repeatable)', values.limits)
}

/** `more` are generator options from the command's own flags. */
export async function readingOptions(flags: ReadingFlags, more: GeneratorOptions = {}): Promise<ReadingOptions> {
  const { readOptions } = await import('../generator/options.js')
  const { settings, warnings } = readOptions({ seed: flags.seed, locale: flags.locale, now: flags.now, ...more })
  if (warnings[0]) throw new SpecimenError(warnings[0])
  const extensions = await loadPlugins(flags.plugin ?? [])
  return {
    settings,
    extensions,
    limits: { ...DEFAULT_LIMITS, ...flags.limit },
    allowedFolders: flags.allowFolder ?? [],
    indicator: flags.indicator,
  }
}
