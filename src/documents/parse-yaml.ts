/** Reads YAML 1.2 with merge keys. js-yaml goes first, because it is about eight times faster on large files. */
import {
  constructFromEvents,
  CORE_SCHEMA,
  defineScalarTag,
  intCoreTag,
  mapTag,
  mergeTag,
  YAMLException,
  type Event,
} from 'js-yaml'
import type { Diagnostic } from '../core/diagnostic.js'
import { keepSparse } from '../core/json.js'
import { LimitError, type Limits } from '../core/limits.js'
import type { Positions } from './positions.js'
import { decoded, type RawText } from './raw-text.js'
import { exactInteger, placeAt, syntaxError, type Parsed, type Text } from './syntax.js'
import { asOneArray, cutsIn, eventsByPiece, pieceOf, type Cut } from './yaml-events.js'
import { isSmallEnough, loadLeniently, refuseBroken } from './yaml-lenient.js'
import { offsetBySearch, positionsOf } from './yaml-positions.js'
import { skimYaml } from './yaml-skim.js'

const PIECE_LENGTH = 256 * 1024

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
    keepSparse(mapping, String(key))
    return mapTag.addPair(mapping, key, value)
  },
}
const schema = CORE_SCHEMA.withTags(mergeTag, exactIntTag, leanMapTag)

function loadQuickly(source: Text, pieces: Pieces, limits: Limits, warnings: Diagnostic[]): unknown[] | YAMLException {
  const options = { source: source.text, schema, maxTotalMergeKeys: 1_000_000, json: warnings.length > 0 }
  try {
    return constructFromEvents(asOneArray(pieces()), options)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const place = placeAt(source, error.mark?.position ?? 0)
    if (error.reason.includes('maxDepth')) throw new LimitError('nesting', limits, 'The document', place)
    if (error.reason.includes('maxTotalMergeKeys')) throw new LimitError('documentSize', limits, 'The document', place)
    if (!error.reason.includes('duplicated mapping key')) return error
    const remedy = 'Remove or rename one of them.'
    warnings.push({ ...place, code: 'duplicate-key', cause: 'This key is given twice; the last one counts.', remedy })
    return loadQuickly(source, pieces, limits, warnings)
  }
}

async function loadRefused(
  source: Text,
  cuts: Cut[],
  entries: number,
  { mark, reason }: YAMLException,
): Promise<unknown[]> {
  const offset = mark?.position ?? 0
  // An error at the very start of a piece is the end of the one before.
  if (cuts.length > 0)
    await refuseBroken(source, pieceOf(source.text, cuts, cuts.filter((cut) => cut.offset < offset).length))
  if (isSmallEnough(source.text, entries)) return loadLeniently(source)
  throw syntaxError(
    source,
    offset,
    `Invalid YAML: ${reason}.`,
    'Mend it here or just above: a file this large is read strictly.',
  )
}

export async function parseYaml(raw: RawText, limits: Limits, pieceLength = PIECE_LENGTH): Promise<Parsed> {
  const skim = skimYaml(raw, limits, pieceLength)
  const source = decoded(raw)
  const cuts = cutsIn(source.text, skim.cuts)
  const pieces: Pieces = () => eventsByPiece(source.text, cuts, limits.nesting + 2)
  const warnings: Diagnostic[] = []
  const quick = loadQuickly(source, pieces, limits, warnings)
  const documents = (Array.isArray(quick) ? quick : await loadRefused(source, cuts, skim.entries, quick)).filter(
    (tree) => tree !== null,
  )
  if (documents.length > 1) {
    const offset = source.text.lastIndexOf('\n---') + 1
    throw syntaxError(source, offset, 'The file holds several YAML documents.', 'Keep one document in a file.')
  }
  let positions: Positions | undefined
  return {
    source,
    tree: documents[0],
    warnings,
    offsetOf: (keys) =>
      Array.isArray(quick)
        ? (positions ??= positionsOf(source.text, pieces())).offsetOf(keys)
        : offsetBySearch(source.text, keys),
  }
}
