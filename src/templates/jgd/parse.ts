/** Reads a JGD string: text with `${key}` and `${key(arguments)}` in it, which may nest. */
import type { TemplateLocation } from '../location.js'
import { quote } from '../scanner.js'

export type StringPiece = string | Placeholder

export interface Placeholder {
  key: string
  /** What stands between the parentheses. */
  args: StringPiece[]
}

/** Maps the position of each `{` that is closed to that of its `}`. */
function matchBraces(text: string, location: TemplateLocation): Map<number, number> {
  const closings = new Map<number, number>()
  const open: number[] = []
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index)
    else if (open.length > 0) {
      location.checkNesting(open.length)
      closings.set(open.pop() ?? 0, index)
    }
  }
  return closings
}

function parsePlaceholder(inside: string, location: TemplateLocation): Placeholder {
  const opening = inside.indexOf('(')
  if (opening < 0) return { key: inside, args: [] }
  if (!inside.endsWith(')')) {
    throw location.error(`The arguments of ${quote(`\${${inside}}`)} do not end in ")".`, 'Write it as ${key(a, b)}.')
  }
  return { key: inside.slice(0, opening).trim(), args: parsePieces(inside.slice(opening + 1, -1), location) }
}

export function parsePieces(text: string, location: TemplateLocation): StringPiece[] {
  if (!text.includes('${')) return text === '' ? [] : [text]
  const closings = matchBraces(text, location)
  const pieces: StringPiece[] = []
  let position = 0
  let hasUnclosed = false
  for (const { index } of text.matchAll(/\$\{/g)) {
    const closing = closings.get(index + 1)
    hasUnclosed ||= closing === undefined
    if (index < position || closing === undefined) continue
    pieces.push(text.slice(position, index), parsePlaceholder(text.slice(index + 2, closing).trim(), location))
    position = closing + 1
  }
  if (hasUnclosed) location.warn(`A "\${" in ${quote(text)} is never closed, and stays as text.`, 'Close it with "}".')
  return [...pieces, text.slice(position)].filter((piece) => piece !== '')
}
