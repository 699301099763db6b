/** Adds up the heap that the parser will need for YAML text, and refuses a text that it has no room for. */
import { roomForDocument, tooHeavy } from '../core/heap.js'
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, markSet, OPEN_BRACKET } from './marks.js'
import type { RawText } from './raw-text.js'

/**
 * Bytes of heap for what the parser builds, whose lists have room to grow, and whose mappings turn into hash tables at
 * about 20 keys. An event is held only while its piece is read, but no piece ends within brackets.
 */
const WEIGHTS = {
  mapping: 56,
  list: 160,
  emptyList: 32,
  item: 20,
  key: 8,
  hashedKey: 64,
  string: 24,
  anchor: 160,
  event: 120,
}
const MOST_PLAIN_KEYS = 20
/** Shorter scalars are often booleans. */
const SHORTEST_STRING = 6
const STARTS_OF_NUMBER = markSet('-0123456789')

export class YamlWeight {
  private room = roomForDocument()
  private eventsOfPiece = 0

  constructor(private readonly raw: RawText) {}

  /** `count` is how many entries its collection has with it. */
  entry(count: number, isList: boolean): void {
    if (count === 1) this.add(isList ? WEIGHTS.list : WEIGHTS.mapping)
    else this.add(isList ? WEIGHTS.item : count > MOST_PLAIN_KEYS ? WEIGHTS.hashedKey : WEIGHTS.key)
  }

  scalar(firstMark: number, length: number): void {
    if (length >= SHORTEST_STRING && !STARTS_OF_NUMBER[firstMark]) this.add(WEIGHTS.string)
  }

  anchor(): void {
    this.add(WEIGHTS.anchor)
  }

  /** A comma, a colon or a closing bracket. */
  punctuation(mark: number, offset: number): void {
    this.eventsOfPiece++
    if (mark === CLOSE_BRACKET) this.add(this.raw.bytes[offset - 1] === OPEN_BRACKET ? WEIGHTS.emptyList : WEIGHTS.list)
    else this.add(mark === CLOSE_BRACE ? WEIGHTS.mapping : mark === COMMA ? WEIGHTS.key : 0)
  }

  startPiece(): void {
    this.eventsOfPiece = 0
  }

  private add(weight: number): void {
    this.room -= weight
    if (this.room < this.eventsOfPiece * WEIGHTS.event) throw tooHeavy(this.raw.name)
  }
}
