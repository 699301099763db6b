/**
 * Reads YAML 1.2 with merge keys. js-yaml goes first because it is about eight times faster on large files;
 * what it refuses goes to `yaml`, which accepts more of what people write and explains the rest better.
 */
import {
  CORE_SCHEMA,
  defineScalarTag,
  EVENT_ID,
  getScalarValue,
  intCoreTag,
  loadAll,
  mergeTag,
  parseEvents,
  YAMLException,
  type Event,
} from 'js-yaml'
import { messageOf, type Diagnostic } from './diagnostic.js'
import { LimitError, type Limits } from './limits.js'
import { exactInteger, placeAt, syntaxError, type Parsed, type Text } from './syntax.js'

const exactIntTag = defineScalarTag(intCoreTag.tagName, {
  implicit: true,
  implicitFirstChars: intCoreTag.implicitFirstChars,
  identify: intCoreTag.identify,
  resolve: (text, ...rest) => (/^-?\d{16,}$/.test(text) ? exactInteger(text) : intCoreTag.resolve(text, ...rest)),
})
const schema = CORE_SCHEMA.withTags(mergeTag, exactIntTag)

const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line it up with its siblings, and close any open bracket or quote above it.',
  MISSING_CHAR: 'Close the open quote or bracket, or add the missing colon.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote a value that holds ": ".',
  BAD_SCALAR_START: 'Put the value in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
}

function loadQuickly(source: Text, limits: Limits, warnings: Diagnostic[]): unknown[] | undefined {
  const options = { schema, maxDepth: limits.nesting + 2, maxTotalMergeKeys: 1_000_000, json: warnings.length > 0 }
  try {
    return loadAll(source.text, options)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const place = placeAt(source, error.mark?.position ?? 0)
    if (error.reason.includes('maxDepth')) throw new LimitError('nesting', limits, 'The document', place)
    if (error.reason.includes('maxTotalMergeKeys')) throw new LimitError('documentSize', limits, 'The document', place)
    if (!error.reason.includes('duplicated mapping key')) return undefined
    const remedy = 'Remove or rename one of them.'
    warnings.push({ ...place, code: 'duplicate-key', cause: 'This key is given twice; the last one counts.', remedy })
    return loadQuickly(source, limits, warnings)
  }
}

async function loadLeniently(source: Text): Promise<unknown[]> {
  const { parseAllDocuments, visit } = await import('yaml')
  const options = { merge: true, intAsBigInt: true, uniqueKeys: false, prettyErrors: false, resolveKnownTags: false }
  return parseAllDocuments(source.text, { ...options, schema: 'core', logLevel: 'silent' }).map((document): unknown => {
    const [error] = document.errors
    if (error) {
      const remedy = REMEDIES[error.code] ?? 'Check the indentation and quotes here and on the line above.'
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

interface Position {
  offset: number
  children: Map<string, Position>
}

function positionsOf(text: string, events: Event[]): Position {
  let next = events.findIndex((event) => event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE)
  const read = (): Position => {
    const event = events[next++]
    const children = new Map<string, Position>()
    if (event?.type === EVENT_ID.SCALAR) return { offset: event.valueStart, children }
    if (event?.type === EVENT_ID.ALIAS) return { offset: event.anchorStart, children }
    if (event?.type !== EVENT_ID.MAPPING && event?.type !== EVENT_ID.SEQUENCE) return { offset: 0, children }
    for (let first = events[next]; first && first.type !== EVENT_ID.POP; first = events[next]) {
      const position = read()
      if (event.type === EVENT_ID.SEQUENCE) children.set(String(children.size), position)
      else
        children.set(first.type === EVENT_ID.SCALAR ? getScalarValue(text, first) : '', {
          ...read(),
          offset: position.offset,
        })
    }
    next++
    return { offset: event.start, children }
  }
  return read()
}

export async function parseYaml(source: Text, limits: Limits): Promise<Parsed> {
  const warnings: Diagnostic[] = []
  const quick = loadQuickly(source, limits, warnings)
  const documents = (quick ?? (await loadLeniently(source))).filter((tree) => tree !== null)
  if (documents.length > 1) {
    const offset = source.text.lastIndexOf('\n---') + 1
    throw syntaxError(source, offset, 'The file holds several YAML documents.', 'Keep one document in a file.')
  }
  let root: Position | undefined
  return {
    tree: documents[0],
    warnings,
    offsetOf(keys) {
      if (!quick) return offsetBySearch(source.text, keys)
      let position = (root ??= positionsOf(source.text, parseEvents(source.text, { maxDepth: limits.nesting + 2 })))
      for (const key of keys) {
        const child = position.children.get(key)
        if (!child) break
        position = child
      }
      return position.offset
    },
  }
}

/** For text that js-yaml cannot index: each key is looked for after the one before it. */
function offsetBySearch(text: string, keys: string[]): number {
  return keys.reduce((offset, key) => {
    const found = [`${key}:`, `${key}":`, `${key}':`].map((form) => text.indexOf(form, offset)).filter((at) => at >= 0)
    return found.length > 0 ? Math.min(...found) : offset
  }, 0)
}
