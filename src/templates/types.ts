/** What a template is compiled from, and what it is compiled to. */
import type { Diagnostic, Place } from '../core/diagnostic.js'
import type { Json, JsonObject } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import type { TemplateDialect } from '../documents/kind.js'
import type { LibraryExtensions } from '../fake/calls.js'
import type { Seed } from '../fake/random.js'
import type { TemplateExtensions } from './extensions.js'
import type { TemplateRun } from './run.js'

export interface TemplateSource {
  dialect: TemplateDialect
  data: Json
  /** `pointer` is relative to `data`. */
  locate(pointer: string): Place
  /** The template's own address. The template may read the files in that folder. */
  baseUrl: URL
  /** Whether the template is untrusted, as an uploaded one is, and so may read no file. */
  sealed: boolean
}

export interface TemplateOptions {
  /** The prefix of a pipe template's dynamic keys. */
  indicator?: string
  /** The key of an eval template's markers, in place of `$$eval` and `$$formula`. */
  markerKey?: string
  /** A name from `findLocale`. It overrides a JGD template's `defaultLocale`. */
  locale?: string
  extensions?: TemplateExtensions & LibraryExtensions
  /** Folders that the template may read besides its own. */
  allowedFolders?: string[]
  limits?: Limits
  /** Holds each document to `responseValues` and `responseSize`. */
  bounded?: boolean
  /** Lets the template read `{ path, query, header, body }`. */
  readsRequest?: boolean
  /** Called with each file before it is read, also when it is missing. */
  onFile?(path: string): void
  onWarning?(warning: Diagnostic): void
}

/** A top-level field whose value is that of `targetField` in some item of `collection`. */
export interface FieldLink {
  field: string
  collection: string
  targetField: string
}

/** A top-level array of records in the output. */
export interface TemplateCollection {
  name: string
  links: FieldLink[]
}

export interface RunSettings {
  seed: Seed
  /** Milliseconds since 1970, or a clock that is read once for each document. */
  now: number | (() => number)
  /** The "now" inside a JGD entity that has a seed of its own. By default `REPEATABLE_NOW`. */
  repeatableNow?: number
}

export interface Template {
  dialect: TemplateDialect
  /** The seed that the template itself names. The caller decides whether to pass it to `start`. */
  seed?: Seed
  collections: TemplateCollection[]
  /** Whether any part of it reads the request. */
  needsRequest: boolean
  /** Each call of the result gives the next document. Runs share nothing, and are cheap to start. */
  start(settings: RunSettings): (request?: JsonObject) => Json
}

export interface Program {
  seed?: Seed
  collections?: TemplateCollection[]
  produce: (run: TemplateRun) => Json
}
