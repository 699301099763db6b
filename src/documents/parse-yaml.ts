/**
 * Reads YAML 1.2 with merge keys. js-yaml goes first, because it is about eight times faster on large files.
 * What it refuses goes to the `yaml` package, which accepts more of what people write and explains the rest better.
 */
import {
  constructFromEvents,
  CORE_SCHEMA,
  defineScalarTag,
  EVENT_ID,
  getScalarValue,
  intCoreTag,
  mapTag,
  mergeTag,
  parseEvents,
  YAMLException,
  type Event,
} from 'js-yaml'
import type * as Yaml from 'yaml'
import { messageOf, type Diagnostic } from '../core/diagnostic.js'
import { keepSparse } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import { onDemand } from '../core/on-demand.js'
import { countDelimiters, estimateHeap, requireHeap } from './heap-estimate.js'
import { Positions } from './positions.js'
import { exactInteger, limitError, placeAt, syntaxError, type ParsedText, type SourceText } from './syntax.js'

const yaml = onDemand<typeof Yaml>('yaml')

const exactIntTag = defineScalarTag(intCoreTag.tagName, {
  implicit: true,
  implicitFirstChars: intCoreTag.implicitFirstChars,
  identify: intCoreTag.identify,
  resolve: (text, ...rest) => (/^-?\d{16,}$/.test(text) ? exactInteger(text) : intCoreTag.resolve(text, ...rest)),
})
const sparseMapTag: typeof mapTag = {
  ...mapTag,
  addPair(mapping, key, value) {
    keepSparse(mapping, String(key))
    return mapTag.addPair(mapping, key, value)
  },
}
const STRICT = { schema: CORE_SCHEMA.withTags(mergeTag, exactIntTag, sparseMapTag), maxTotalMergeKeys: 1_000_000 }
const LENIENT = {
  merge: true,
  intAsBigInt: true,
  uniqueKeys: false,
  prettyErrors: false,
  resolveKnownTags: false,
  schema: 'core',
  logLevel: 'silent',
} as const
/** The `yaml` package takes seconds and hundreds of megabytes for a text of this size, so it gets none larger. */
const LENIENT_UP_TO = { length: 10 * 1024 * 1024, delimiters: 250_000 }

const USUAL_REMEDY = 'Check the indentation and quotes here and on the line above.'
const LARGE_FILE_REMEDY =
  'Check the indentation here and just above, and quote a value that holds ": ". A file this large is read strictly.'
const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line it up with its siblings, and close any open bracket or quote above it.',
  MISSING_CHAR: 'Close the open quote or bracket, or add the missing colon.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote a value that holds ": ".',
  BAD_SCALAR_START: 'Put the value in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
}

/** js-yaml counts scalars as levels too, so its bound only guards the stack. `normaliseTree` holds the exact limit. */
const eventsOf = (text: string, limits: Limits): Event[] => parseEvents(text, { maxDepth: limits.nesting + 2 })

function loadStrictly(source: SourceText, limits: Limits, warnings: Diagnostic[]): unknown[] | YAMLException {
  try {
    // `json` lets a key be given twice, once that has had its warning.
    const options = { ...STRICT, source: source.text, json: warnings.length > 0 }
    return constructFromEvents(eventsOf(source.text, limits), options)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const place = placeAt(source, error.mark?.position ?? 0)
    if (error.reason.includes('maxDepth')) throw limitError('nesting', limits, place)
    if (error.reason.includes('maxTotalMergeKeys')) throw limitError('documentSize', limits, place)
    if (!error.reason.includes('duplicated mapping key')) return error
    const remedy = 'Remove or rename one of them.'
    warnings.push({ ...place, code: 'duplicate-key', cause: 'This key is given twice; the last one counts.', remedy })
    return loadStrictly(source, limits, warnings)
  }
}

/** The `yaml` package copies each mapping that is merged, so its aliases are counted before it makes any data. */
function checkAliases(source: SourceText, document: Yaml.Document, limits: Limits): void {
  const anchors = new Map<string, Yaml.Node>()
  const expandedLengths = new Map<unknown, number>([[document, source.text.length]])
  yaml().visit(document, {
    Value(_key, node) {
      if (node.anchor === undefined || !node.range) return
      anchors.set(node.anchor, node)
      expandedLengths.set(node, node.range[1] - node.range[0])
    },
    Alias(_key, { source: name, range }, ancestors) {
      const offset = range?.[0] ?? 0
      const added = expandedLengths.get(anchors.get(name))
      const remedy = 'Define it above, or quote a value that starts with "*".'
      if (added === undefined) throw syntaxError(source, offset, `Invalid YAML: no anchor is named "${name}".`, remedy)
      for (const ancestor of ancestors) {
        const length = (expandedLengths.get(ancestor) ?? 0) + added
        if (length > limits.documentSize) throw limitError('documentSize', limits, placeAt(source, offset))
        expandedLengths.set(ancestor, length)
      }
    },
  })
}

function loadLeniently(source: SourceText, limits: Limits, { mark, reason }: YAMLException): unknown[] {
  const { text } = source
  if (text.length > LENIENT_UP_TO.length || countDelimiters(text, 'yaml') > LENIENT_UP_TO.delimiters)
    throw syntaxError(source, mark?.position ?? 0, `Invalid YAML: ${reason}.`, LARGE_FILE_REMEDY)
  return yaml()
    .parseAllDocuments(text, LENIENT)
    .map((document): unknown => {
      const [error] = document.errors
      if (error?.code === 'RESOURCE_EXHAUSTION') throw limitError('nesting', limits, placeAt(source, error.pos[0]))
      if (error)
        throw syntaxError(source, error.pos[0], `Invalid YAML: ${error.message}.`, REMEDIES[error.code] ?? USUAL_REMEDY)
      checkAliases(source, document, limits)
      try {
        return document.toJS({ maxAliasCount: -1 }) as unknown
      } catch (error) {
        const offset = Math.max(0, text.indexOf('<<:'))
        throw syntaxError(source, offset, `Invalid YAML: ${messageOf(error)}.`, 'Let each "<<" name a mapping.')
      }
    })
}

function nextDash(text: string, from: number): number {
  const dash = /(?<=\n *)-(?= *(#|\n|$))/g
  dash.lastIndex = from + 1
  return dash.exec(text)?.index ?? from
}

function positionsOf(text: string, limits: Limits): Positions {
  const positions = new Positions()
  const inMapping: boolean[] = []
  let [offset, isFirstMember] = [0, false]
  let key: { name: string; offset: number } | undefined
  for (const event of eventsOf(text, limits)) {
    if (event.type === EVENT_ID.DOCUMENT) continue
    if (event.type === EVENT_ID.POP) {
      inMapping.pop()
      positions.end()
      continue
    }
    const start = 'start' in event ? event.start : 'valueStart' in event ? event.valueStart : event.anchorStart
    if (start >= 0) offset = start
    // An empty value has no place, so an empty item takes that of its dash.
    else if (!isFirstMember && inMapping.at(-1) === false) offset = nextDash(text, offset)
    isFirstMember = 'start' in event
    if ('start' in event) {
      positions.begin(key?.name, key?.offset ?? offset)
      inMapping.push(event.type === EVENT_ID.MAPPING)
    } else if (inMapping.at(-1) && !key) {
      key = { name: event.type === EVENT_ID.SCALAR ? getScalarValue(text, event) : '', offset }
      continue
    } else if (inMapping.length > 0) positions.add(key?.name, key?.offset ?? offset)
    key = undefined
  }
  return positions
}

/** Finds a value in text that js-yaml cannot read, by looking for each key after the one before it. */
function offsetBySearch(text: string, keys: string[]): number {
  return keys.reduce((offset, key) => {
    const found = [`${key}:`, `${key}":`, `${key}':`].map((form) => text.indexOf(form, offset)).filter((at) => at >= 0)
    return found.length > 0 ? Math.min(...found) : offset
  }, 0)
}

export function parseYaml(source: SourceText, limits: Limits): ParsedText {
  const { name, text } = source
  const heapEstimate = estimateHeap(text, 'yaml')
  requireHeap(name, heapEstimate)
  const warnings: Diagnostic[] = []
  const strict = loadStrictly(source, limits, warnings)
  const isStrict = Array.isArray(strict)
  const documents = (isStrict ? strict : loadLeniently(source, limits, strict)).filter((tree) => tree !== null)
  if (documents.length > 1) {
    const offset = text.lastIndexOf('\n---') + 1
    throw syntaxError(source, offset, 'The file holds several YAML documents.', 'Keep one document in a file.')
  }
  let positions: Positions | undefined
  return {
    tree: documents[0],
    heapEstimate,
    warnings,
    offsetOf: (keys) =>
      isStrict ? (positions ??= positionsOf(text, limits)).offsetOf(keys) : offsetBySearch(text, keys),
  }
}
