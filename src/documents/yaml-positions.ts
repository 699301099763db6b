/** Where the values of a YAML text are. */
import { EVENT_ID, getScalarValue, type Event } from 'js-yaml'
import { Positions } from './positions.js'

function nextDash(text: string, from: number): number {
  const dash = /(?<=\n *)-(?= *(#|\n|$))/g
  dash.lastIndex = from + 1
  return dash.exec(text)?.index ?? from
}

export function positionsOf(text: string, pieces: Iterable<Event[]>): Positions {
  const positions = new Positions()
  const inMapping: boolean[] = []
  let [latest, isFirst] = [0, false]
  let key: { name: string; offset: number } | undefined
  for (const events of pieces) {
    for (const event of events) {
      if (event.type === EVENT_ID.DOCUMENT) continue
      if (event.type === EVENT_ID.POP) {
        inMapping.pop()
        positions.end()
        continue
      }
      const start = 'start' in event ? event.start : 'valueStart' in event ? event.valueStart : event.anchorStart
      // An empty value has no place, so an empty item takes that of its dash.
      const offset = (latest =
        start >= 0 ? start : isFirst || inMapping.at(-1) !== false ? latest : nextDash(text, latest))
      isFirst = 'start' in event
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

/** For text that js-yaml cannot index: each key is looked for after the one before it. */
export function offsetBySearch(text: string, keys: string[]): number {
  return keys.reduce((offset, key) => {
    const found = [`${key}:`, `${key}":`, `${key}':`].map((form) => text.indexOf(form, offset)).filter((at) => at >= 0)
    return found.length > 0 ? Math.min(...found) : offset
  }, 0)
}
