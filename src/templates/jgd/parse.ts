/** Reads a JGD string: text with `${key}` and `${key(arguments)}` in it, which may nest. */
import type { TemplateLocation } from '../location.js'
import { quote } from '../scanner.js'

export type Piece = string | Placeholder

export interface Placeholder {
  key: string
  /** What stands between the parentheses. */
  args: Piece[]
}

/** The position of each `{` that is closed, to that of its `}`. */
function matchBraces(text: string, site: TemplateLocation): Map<number, number> {
  const closings = new Map<number, number>()
  const open: number[] = []
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index)
    else if (open.length > 0) {
      site.checkNesting(open.length)
      closings.set(open.pop() ?? 0, index)
    }
  }
  return closings
}

function parsePlaceholder(inside: string, site: TemplateLocation): Placeholder {
  const opening = inside.indexOf('(')
  if (opening < 0) return { key: inside, args: [] }
  if (!inside.endsWith(')')) {
    throw site.error(`The arguments of ${quote(`\${${inside}}`)} do not end in ")".`, 'Write it as ${key(a, b)}.')
  }
  return { key: inside.slice(0, opening).trim(), args: parsePieces(inside.slice(opening + 1, -1), site) }
}

export function parsePieces(text: string, site: TemplateLocation): Piece[] {
  if (!text.includes('${')) return text === '' ? [] : [text]
  const closings = matchBraces(text, site)
  const pieces: Piece[] = []
  let position = 0
  let hasUnclosed = false
  for (const { index } of text.matchAll(/\$\{/g)) {
    const closing = closings.get(index + 1)
    hasUnclosed ||= closing === undefined
    if (index < position || closing === undefined) continue
    pieces.push(text.slice(position, index), parsePlaceholder(text.slice(index + 2, closing).trim(), site))
    position = closing + 1
  }
  if (hasUnclosed) site.warn(`A "\${" in ${quote(text)} is never closed, and stays as text.`, 'Close it with "}".')
  return [...pieces, text.slice(position)].filter((piece) => piece !== '')
}
