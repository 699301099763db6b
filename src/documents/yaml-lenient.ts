/** The `yaml` package accepts more of what people write than js-yaml, and explains the rest better. */
import type { YAMLError } from 'yaml'
import { messageOf, type SpecimenError } from '../core/diagnostic.js'
import { syntaxError, type Text } from './syntax.js'
import type { Piece } from './yaml-events.js'

const OPTIONS = {
  merge: true,
  intAsBigInt: true,
  uniqueKeys: false,
  prettyErrors: false,
  resolveKnownTags: false,
  schema: 'core',
  logLevel: 'silent',
} as const
const [ALWAYS_SMALL, LONGEST, MOST_ENTRIES] = [512 * 1024, 10 * 1024 * 1024, 150_000]

const USUAL_REMEDY = 'Check the indentation and quotes here and on the line above.'
const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line it up with its siblings, and close any open bracket or quote above it.',
  MISSING_CHAR: 'Close the open quote or bracket, or add the missing colon.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and quote a value that holds ": ".',
  BAD_SCALAR_START: 'Put the value in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes around text with backslashes.',
}

/** It takes about 2 KB of memory for each key or item. */
export const isSmallEnough = ({ length }: string, entries = Infinity): boolean =>
  length <= ALWAYS_SMALL || (length <= LONGEST && entries <= MOST_ENTRIES)

const explained = (source: Text, { pos, message, code }: YAMLError, offset: number): SpecimenError =>
  syntaxError(source, offset + pos[0], `Invalid YAML: ${message}.`, REMEDIES[code] ?? USUAL_REMEDY)

/** Throws the syntax error of one piece, if it has any, without the seconds that the whole text would take. */
export async function refuseBroken(source: Text, { text, offset }: Piece): Promise<void> {
  const { parseAllDocuments } = await import('yaml')
  const errors = isSmallEnough(text) ? parseAllDocuments(text, OPTIONS).flatMap((document) => document.errors) : []
  // A tag may be declared in an earlier piece.
  const error = errors.find(({ code }) => code !== 'TAG_RESOLVE_FAILED')
  if (error) throw explained(source, error, offset)
}

export async function loadLeniently(source: Text): Promise<unknown[]> {
  const { parseAllDocuments, visit } = await import('yaml')
  return parseAllDocuments(source.text, OPTIONS).map((document): unknown => {
    if (document.errors[0]) throw explained(source, document.errors[0], 0)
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
