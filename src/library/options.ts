/** The options that every function of the library takes. */
import { didYouMean, formatDiagnostic, SpecimenError, type Diagnostic } from '../core/diagnostic.js'
import { DEFAULT_LIMITS, type Limits } from '../core/limits.js'
import type { LoadOptions, Source } from '../documents/document.js'
import { DIALECTS, type Dialect } from '../documents/kind.js'
import { readOptions, type GeneratorOptions, type Settings } from '../generator/options.js'
import type { Extensions, ReadingOptions } from '../generator/reading.js'
import { foreignKind, invalidOption, unknownNames } from './checks.js'
import { adoptInstances, type Instances } from './instances.js'

/** A file path, a URL, or the document itself. */
export type DocumentInput = string | URL | object | boolean

export interface CommonOptions extends GeneratorOptions, Extensions {
  /** Overrides the detection of the document's language. */
  dialect?: Dialect
  /** Extra schemas that a `$ref` can name, by id. */
  schemas?: Record<string, unknown>
  /** Asked for the schema at each address that a `$ref` names. Undefined leaves it to Specimen. */
  refResolver?: (address: string) => unknown
  /** Your own faker or chance instances, whose extra methods documents may then call. */
  extensions?: Instances
  /** A source of randomness, which is drawn from once to make the seed. */
  random?: () => number
  /** The key prefix of a pipe template. */
  indicator?: string
  /** The key of an eval template's markers. */
  markerKey?: string
  /** Folders that a template may read besides its own. */
  allowedFolders?: string[]
  limits?: Partial<Limits>
  /** By default, warnings go to `process.emitWarning`. */
  onWarning?: (warning: Diagnostic) => void
}

export interface Common extends ReadingOptions, Pick<LoadOptions, 'dialect' | 'schemas' | 'refResolver'> {
  onWarning: (warning: Diagnostic) => void
}

export function toSource(document: DocumentInput): Source {
  if (typeof document === 'string' && /\n|^\s*\{\s*"/.test(document))
    throw new SpecimenError({
      code: 'unreadable-file',
      cause: "A string is taken for a path or a URL, but this one is a document's text.",
      remedy: 'Give its path, or parse it and give the object.',
    })
  const kind = foreignKind(document)
  if (kind)
    throw new SpecimenError({
      code: 'unsupported-document',
      cause: `A document is a path, a URL or plain data, not this ${kind}.`,
      remedy: kind === 'Promise' ? 'Await it first.' : 'Give its path, or parse it and give the object.',
    })
  return typeof document === 'string' || document instanceof URL ? { location: String(document) } : { data: document }
}

const emitWarning = (warning: Diagnostic): void =>
  process.emitWarning(formatDiagnostic(warning), { type: 'SpecimenWarning', code: warning.code })

function readSettings(written: GeneratorOptions, otherNames: string[], onWarning: Common['onWarning']): Settings {
  for (const [name, value] of Object.entries(written)) {
    const [warning] = readOptions({ [name]: value as unknown }).warnings
    if (warning?.code === 'invalid-option') throw new SpecimenError(warning)
    if (warning) onWarning({ ...warning, remedy: didYouMean(name, otherNames, warning.remedy ?? '') })
  }
  return readOptions(written).settings
}

/** `ownNames` are the options that the caller has taken out, of which a mistyped one is still in `options`. */
export function readCommon(options: CommonOptions, ownNames: string[]): Common {
  const { formats, keywords, faker, chance, outputTransform, keys, generators, functions, filters, ...notPlugin } =
    options
  const {
    dialect,
    schemas,
    refResolver,
    extensions: instances,
    random,
    indicator,
    markerKey,
    allowedFolders = [],
    limits,
    onWarning = emitWarning,
    ...written
  } = notPlugin
  if (dialect && !DIALECTS.includes(dialect))
    throw invalidOption('dialect', dialect, `Give one of ${DIALECTS.join(', ')}.`)
  for (const warning of unknownNames('limit', limits ?? {}, Object.keys(DEFAULT_LIMITS))) onWarning(warning)
  const givenLimits = Object.entries(limits ?? {}).filter(([, amount]) => amount !== undefined)
  const settings = readSettings({ ...written, seed: written.seed ?? random?.() }, ownNames, onWarning)
  const extensions = {
    formats,
    keywords,
    outputTransform,
    keys,
    generators,
    functions,
    filters,
    ...adoptInstances({ faker, chance }, instances),
  }
  return {
    settings,
    extensions,
    dialect,
    schemas,
    refResolver,
    indicator,
    markerKey,
    allowedFolders,
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(givenLimits) },
    onWarning,
  }
}
