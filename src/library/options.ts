/** The options that every function of the library takes. */
import { formatDiagnostic, SpecimenError, type Diagnostic } from '../documents/diagnostic.js'
import type { LoadOptions, Source } from '../documents/document.js'
import type { Dialect } from '../documents/kind.js'
import { DEFAULT_LIMITS, type Limits } from '../documents/limits.js'
import { readOptions, type GeneratorOptions } from '../generator/options.js'
import type { Extensions, ReadingOptions } from '../generator/reading.js'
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
  return typeof document === 'string' || document instanceof URL ? { location: String(document) } : { data: document }
}

const emitWarning = (warning: Diagnostic): void =>
  process.emitWarning(formatDiagnostic(warning), { type: 'SpecimenWarning', code: warning.code })

export function readCommon(options: CommonOptions): Common {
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
  const { settings, warnings } = readOptions({ seed: random?.(), ...written })
  for (const warning of warnings) {
    if (warning.code === 'invalid-option') throw new SpecimenError(warning)
    onWarning(warning)
  }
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
    limits: { ...DEFAULT_LIMITS, ...limits },
    onWarning,
  }
}
