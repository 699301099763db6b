/**
 * Reads YAML 1.2 with merge keys. js-yaml goes first because it is about eight times faster on large files;
 * what it refuses goes to `yaml`, which accepts more of what people write and explains the rest better.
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
  YAMLException,
  type Event,
} from 'js-yaml'
import { messageOf, type Diagnostic } from './diagnostic.js'
import { LimitError, type Limits } from './limits.js'
import { Positions } from './positions.js'
import { exactInteger, keepSparse, placeAt, syntaxError, type Parsed, type Text } from './syntax.js'
import { asOneArray, eventsByPiece } from './yaml-events.js'
import { skimYaml } from './yaml-skim.js'

const PIECE_LENGTH = 256 * 1024
/** `yaml` needs some forty times a text's size in memory. */
const LONGEST_LENIENT = 10 * 1024 * 1024
const USUAL_REMEDY = 'Check the indentation and quotes here and on the line above.'

type Pieces = () => Generator<Event[], undefined>

const exactIntTag = defineScalarTag(intCoreTag.tagName, {
  implicit: true,
  implicitFirstChars: intCoreTag.implicitFirstChars,
  identify: intCoreTag.identify,
  resolve: (text, ...rest) => (/^-?\d{16,}$/.test(text) ? exactInteger(text) : intCoreTag.resolve(text, ...rest)),
})
const leanMapTag: typeof mapTag = {
  ...mapTag,
  addPair(mapping, key, value) {
    keepSparse(mapping, key)
    return mapTag.addPair(mapping, key, value)
  },
}
const schema = CORE_SCHEMA.withTags(mergeTag, exactIntTag, leanMapTag)

const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line it up with its siblings, and close any open bracket or quote above it.',
  MISSING_CHAR: 'Close the open quote or bracket, or add the missing colon.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote a value that holds ": ".',
  BAD_SCALAR_START: 'Put the value in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
}

function loadQuickly(source: Text, pieces: Pieces, limits: Limits, warnings: Diagnostic[]): unknown[] | undefined {
  const options = { source: source.text, schema, maxTotalMergeKeys: 1_000_000, json: warnings.length > 0 }
  try {
    return constructFromEvents(asOneArray(pieces()), options)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const offset = error.mark?.position ?? 0
    const place = placeAt(source, offset)
    if (error.reason.includes('maxDepth')) throw new LimitError('nesting', limits, 'The document', place)
    if (error.reason.includes('maxTotalMergeKeys')) throw new LimitError('documentSize', limits, 'The document', place)
    if (!error.reason.includes('duplicated mapping key')) {
      if (source.text.length <= LONGEST_LENIENT) return undefined
      throw syntaxError(source, offset, `Invalid YAML: ${error.reason}.`, USUAL_REMEDY)
    }
    const remedy = 'Remove or rename one of them.'
    warnings.push({ ...place, code: 'duplicate-key', cause: 'This key is given twice; the last one counts.', remedy })
    return loadQuickly(source, pieces, limits, warnings)
  }
}

async function loadLeniently(source: Text): Promise<unknown[]> {
  const { parseAllDocuments, visit } = await import('yaml')
  const options = { merge: true, intAsBigInt: true, uniqueKeys: false, prettyErrors: false, resolveKnownTags: false }
  return parseAllDocuments(source.text, { ...options, schema: 'core', logLevel: 'silent' }).map((document): unknown => {
    const [error] = document.errors
    if (error) {
      const remedy = REMEDIES[error.code] ?? USUAL_REMEDY
      throw syntaxError(source, error.pos[0], `Invalid YAML: ${error.message}.`, remedy)
    }
    const anchors = new Set<string | undefined>()
    visit(document, {
      Value: (_key, node) => void anchors.add(node.anchor),
      Alias(_key, { source: name, range }) {
        if (anchors.has(name)) return
        const remedy = 'Define it above, or quote a value that starts with "*".'
        throw syntaxError(source, range?.[0] ?? 0, `Invalid YAML: no anchor is named "${name}".`, remedy)
      },
    })
    try {
      // Aliases share their target here; the size that they expand to is checked afterwards.
      return document.toJS({ maxAliasCount: -1 }) as unknown
    } catch (error) {
      const offset = Math.max(0, source.text.indexOf('<<:'))
      throw syntaxError(source, offset, `Invalid YAML: ${messageOf(error)}.`, 'Let each "<<" name a mapping.')
    }
  })
}

function positionsOf(text: string, pieces: Pieces): Positions {
  const positions = new Positions()
  const inMapping: boolean[] = []
  let key: { name: string; offset: number } | undefined
  for (const events of pieces()) {
    for (const event of events) {
      if (event.type === EVENT_ID.DOCUMENT) continue
      if (event.type === EVENT_ID.POP) {
        inMapping.pop()
        positions.end()
        continue
      }
      const offset = 'start' in event ? event.start : 'valueStart' in event ? event.valueStart : event.anchorStart
      if ('start' in event) {
        positions.begin(key?.name, key?.offset ?? offset)
        inMapping.push(event.type === EVENT_ID.MAPPING)
      } else if (inMapping.at(-1) && !key) {
        key = { name: event.type === EVENT_ID.SCALAR ? getScalarValue(text, event) : '', offset }
        continue
      } else if (inMapping.length > 0) positions.add(key?.name, key?.offset ?? offset)
      key = undefined
    }
  }
  return positions
}

/** At two bytes a character, such a text would crowd its own data out of a small heap. Node keeps the copy outside it. */
const offHeapIfHuge = (text: string): string =>
  text.length > 50_000_000 && /[\u0100-\uffff]/.test(text) ? Buffer.from(text, 'utf16le').toString('utf16le') : text

export async function parseYaml(source: Text, limits: Limits, pieceLength = PIECE_LENGTH): Promise<Parsed> {
  const cuts = skimYaml(source, limits, pieceLength)
  source.text = offHeapIfHuge(source.text)
  const pieces: Pieces = () => eventsByPiece(source.text, cuts, limits.nesting + 2)
  const warnings: Diagnostic[] = []
  const quick = loadQuickly(source, pieces, limits, warnings)
  const documents = (quick ?? (await loadLeniently(source))).filter((tree) => tree !== null)
  if (documents.length > 1) {
    const offset = source.text.lastIndexOf('\n---') + 1
    throw syntaxError(source, offset, 'The file holds several YAML documents.', 'Keep one document in a file.')
  }
  let positions: Positions | undefined
  return {
    tree: documents[0],
    warnings,
    offsetOf: (keys) =>
      quick ? (positions ??= positionsOf(source.text, pieces)).offsetOf(keys) : offsetBySearch(source.text, keys),
  }
}

/** For text that js-yaml cannot index: each key is looked for after the one before it. */
function offsetBySearch(text: string, keys: string[]): number {
  return keys.reduce((offset, key) => {
    const found = [`${key}:`, `${key}":`, `${key}':`].map((form) => text.indexOf(form, offset)).filter((at) => at >= 0)
    return found.length > 0 ? Math.min(...found) : offset
  }, 0)
}
