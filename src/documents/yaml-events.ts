/** Parses YAML text piece by piece, since all its events at once take ten times the memory of the text. */
import { parseEvents, YAMLException, type Event } from 'js-yaml'
import type { CutLine, Level } from './yaml-skim.js'

export interface Cut {
  offset: number
  levels: readonly Level[]
}

export function cutsIn(text: string, lines: readonly CutLine[]): Cut[] {
  let [passed, offset] = [1, 0]
  return lines.map(({ line, levels }) => {
    for (; passed < line; passed++) offset = text.indexOf('\n', offset) + 1
    return { offset, levels }
  })
}

/** Lines that open the levels around a piece again. The piece's own first line opens the innermost. */
const reopening = (levels: readonly Level[]): string =>
  levels
    .slice(0, -1)
    .map(({ indent, isList }) => `${' '.repeat(indent)}${isList ? '-' : 'k:'}\n`)
    .join('')

/** The document, each level, and the key of each outer mapping. */
const eventsOfReopening = (levels: readonly Level[]): number =>
  1 + levels.length + levels.slice(0, -1).filter(({ isList }) => !isList).length

function shift(event: Event, by: number): void {
  const shifted = (offset: number): number => (offset < 0 ? offset : offset + by)
  if ('start' in event) event.start += by
  if ('valueStart' in event) [event.valueStart, event.valueEnd] = [shifted(event.valueStart), shifted(event.valueEnd)]
  if ('anchorStart' in event)
    [event.anchorStart, event.anchorEnd] = [shifted(event.anchorStart), shifted(event.anchorEnd)]
  if ('tagStart' in event) [event.tagStart, event.tagEnd] = [shifted(event.tagStart), shifted(event.tagEnd)]
}

/** A document by itself. Its offsets are less than those of the whole text by `offset`. */
export interface Piece {
  text: string
  offset: number
}

export function pieceOf(text: string, cuts: readonly Cut[], index: number): Piece {
  const [from, to] = [cuts[index - 1], cuts[index]]
  const lead = from ? reopening(from.levels) : ''
  return { text: lead + text.slice(from?.offset, to?.offset), offset: (from?.offset ?? 0) - lead.length }
}

/** Together they are the events of the whole text, with its offsets. */
export function* eventsByPiece(text: string, cuts: readonly Cut[], maxDepth: number): Generator<Event[], undefined> {
  for (let index = 0; index <= cuts.length; index++) {
    const [from, to] = [cuts[index - 1], cuts[index]]
    const { text: piece, offset } = pieceOf(text, cuts, index)
    let events: Event[]
    try {
      events = parseEvents(piece, { maxDepth })
    } catch (error) {
      if (error instanceof YAMLException && error.mark) error.mark.position += offset
      throw error
    }
    const innermost = from && events[eventsOfReopening(from.levels) - 1]
    if (from && !(innermost && 'start' in innermost)) YAMLException.throwAt(text, from.offset, 'a key is expected here')
    if (from) for (const event of events) shift(event, offset)
    yield events.slice(from && eventsOfReopening(from.levels), to && -1 - to.levels.length)
  }
}

/** js-yaml asks for an array, and reads it once from the front. This one holds a single piece at a time. */
export function asOneArray(pieces: Generator<Event[], undefined>): Event[] {
  let [passed, piece] = [0, pieces.next().value ?? []]
  let next = pieces.next().value
  if (!next) return piece
  return new Proxy<Event[]>([], {
    get(array, key, receiver): unknown {
      if (key === 'length') return passed + piece.length + (next?.length ?? 0)
      const index = typeof key === 'string' ? Number(key) : NaN
      if (Number.isNaN(index)) return Reflect.get(array, key, receiver)
      if (next && index === passed + piece.length) [passed, piece, next] = [index, next, pieces.next().value]
      return piece[index - passed]
    },
  })
}
