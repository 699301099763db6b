/** The flags that say how a document is read, which several commands share. */
import { pathToFileURL } from 'node:url'
import { Option, type Command } from 'commander'
import { didYouMean, messageOf, SpecimenError } from '../documents/diagnostic.js'
import { DIALECTS, type Dialect } from '../documents/kind.js'
import { DEFAULT_LIMITS, type Limits } from '../documents/limits.js'
import type { GeneratorOptions } from '../generator/options.js'
import type { Extensions, ReadingOptions } from '../generator/reading.js'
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

const PLUGIN_EXPORTS = [
  'formats',
  'keywords',
  'faker',
  'chance',
  'keys',
  'generators',
  'functions',
  'filters',
  'outputTransform',
]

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

async function loadPlugin(file: string): Promise<Extensions> {
  const failure = (cause: string, remedy?: string): SpecimenError =>
    new SpecimenError({ file, code: 'plugin-failed', cause, remedy })
  const module = (await import(pathToFileURL(file).href).catch((error: unknown) => {
    const isMissing = (error as { url?: string }).url === pathToFileURL(file).href
    throw isMissing
      ? failure('There is no such file.', 'Check the path.')
      : failure(`The plugin cannot be loaded: ${messageOf(error).split('\n')[0]}`)
  })) as { default?: object }
  const plugin = module.default ?? module
  const names = Object.keys(plugin)
  if (names.some((name) => PLUGIN_EXPORTS.includes(name))) return plugin
  throw failure(
    'The plugin exports nothing that Specimen uses.',
    didYouMean(names[0] ?? '', PLUGIN_EXPORTS, `Export an object with any of ${PLUGIN_EXPORTS.join(', ')}.`),
  )
}

/** A later plugin's entry replaces an earlier one's of the same name. */
function merge(merged: Extensions, plugin: Extensions): Extensions {
  const entries = Object.entries(plugin).filter(([name]) => PLUGIN_EXPORTS.includes(name)) as [
    keyof Extensions,
    object,
  ][]
  return {
    ...merged,
    ...Object.fromEntries(
      entries.map(([name, added]) => [name, typeof added === 'function' ? added : { ...merged[name], ...added }]),
    ),
  }
}

/** `more` are generator options from the command's own flags. */
export async function readingOptions(flags: ReadingFlags, more: GeneratorOptions = {}): Promise<ReadingOptions> {
  const { readOptions } = await import('../generator/options.js')
  const { settings, warnings } = readOptions({ seed: flags.seed, locale: flags.locale, now: flags.now, ...more })
  if (warnings[0]) throw new SpecimenError(warnings[0])
  const extensions = (await Promise.all((flags.plugin ?? []).map(loadPlugin))).reduce(merge, {})
  return {
    settings,
    extensions,
    limits: { ...DEFAULT_LIMITS, ...flags.limit },
    allowedFolders: flags.allowFolder ?? [],
    indicator: flags.indicator,
  }
}
