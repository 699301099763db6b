/**
 * Follows the structure of YAML text without reading its values, some thirty times as fast as a parser. That refuses
 * a large document at once if it passes a limit, and finds where it can be cut into pieces. Syntax is left to the parser.
 */
import { roomForDocument, tooHeavy } from './heap.js'
import type { Limits } from './limits.js'
import {
  AMPERSAND,
  APOSTROPHE,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DASH,
  DOT,
  EXCLAMATION,
  HASH,
  LESS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PERCENT,
  QUESTION,
  QUOTE,
  STAR,
  markSet,
} from './marks.js'
import { placeInBytes, type RawText } from './raw-text.js'
import { END, YamlCursor } from './yaml-cursor.js'
import { YamlExtent } from './yaml-extent.js'

/** A collection that has begun and not ended. */
export interface Level {
  /** The column of its keys or dashes. */
  readonly indent: number
  readonly isList: boolean
  /** Its current key is `<<`. */
  isMerging: boolean
  /** A mapping with no braces, as in `[a: 1]`. */
  readonly isPair: boolean
  entries: number
}

/** A line with a further entry of the innermost level. */
export interface CutLine {
  line: number
  levels: readonly Level[]
}

export interface Skim {
  cuts: CutLine[]
  /** About how many keys and items the text has. Infinite where that cannot be told. */
  entries: number
}

/** What can start an entry, and means something different on a piece's first line. */
const NO_START_OF_PIECE = markSet('-:?!&%.\t')

/**
 * Bytes of heap for what the parser builds, whose lists have room to grow, and whose mappings turn into hash tables at
 * about 20 keys. An event is held only while its piece is read, but no piece ends within brackets.
 */
const WEIGHTS = { mapping: 56, list: 160, emptyList: 32, item: 20, key: 8, hashedKey: 64, string: 24, event: 120 }
const MOST_PLAIN_KEYS = 20
/** Shorter scalars are often booleans. */
const SHORTEST_STRING = 6
const STARTS_OF_NUMBER = markSet('-0123456789')

const newLevel = (indent: number, isList: boolean, isPair = false): Level => ({
  indent,
  isList,
  isMerging: false,
  isPair,
  entries: 0,
})

class Skimmer extends YamlCursor {
  readonly cuts: CutLine[] = []
  entries = 0
  private readonly levels: Level[] = []
  private readonly extent: YamlExtent
  private nextCut: number
  private room = roomForDocument()
  private eventsOfPiece = 0

  constructor(
    private readonly raw: RawText,
    limits: Limits,
    private readonly pieceLength: number,
  ) {
    super(raw.bytes)
    this.extent = new YamlExtent(raw.bytes.length, limits, (offset) => placeInBytes(raw, offset, this.line))
    this.nextCut = pieceLength
  }

  skim(): void {
    /** After a scalar, lines that are indented further than this go on with its text. */
    let textIndent = Infinity
    for (; this.at < this.bytes.length; this.toNextLine()) {
      const lineStart = this.at
      const indent = this.skipIndentation()
      if (indent === 0 && this.startsDocument()) textIndent = Infinity
      else if (indent > textIndent || (indent === 0 && this.markAt(this.at) === PERCENT)) continue
      if (this.isAtEndOfLine()) continue
      this.dedent(lineStart, indent)
      textIndent = this.readLine(lineStart) ? (this.innermost?.indent ?? -1) : Infinity
    }
  }

  private get innermost(): Level | undefined {
    const { levels } = this
    return levels.length > 0 ? levels[levels.length - 1] : undefined
  }

  private startsDocument(): boolean {
    const { at } = this
    const mark = this.markAt(at)
    const isMarker = (mark === DASH || mark === DOT) && this.isTwice(mark, at + 1) && this.isSpace(at + 3)
    if (!isMarker) return false
    this.at += 3
    this.levels.length = 0
    this.extent.end(0, at)
    return true
  }

  private dedent(lineStart: number, indent: number): void {
    const { levels } = this
    const isDash = this.isAtIndicator(DASH)
    let level = this.innermost
    // A list may stand at the column of its key.
    while (level && (level.indent > indent || (level.indent === indent && level.isList && !isDash))) {
      levels.pop()
      level = this.innermost
    }
    if (lineStart < this.nextCut || level?.indent !== indent || level.isList !== isDash) return
    if (!isDash && NO_START_OF_PIECE[this.markAt(lineStart + indent)]) return
    this.cuts.push({ line: this.line, levels: [...levels] })
    this.nextCut = lineStart + this.pieceLength
    this.eventsOfPiece = 0
  }

  /** The dashes and keys of a line, and its value. False when the value starts on a later line. */
  private readLine(lineStart: number): boolean {
    const { extent, levels } = this
    while (!this.isAtEndOfLine()) {
      const start = this.at
      const first = this.markAt(start)
      if ((first === DASH || first === QUESTION || first === COLON) && this.isSpace(start + 1)) {
        this.at++
        this.enter(start - lineStart, first === DASH, start)
        continue
      }
      const anchor = first === AMPERSAND || first === EXCLAMATION ? this.properties() : undefined
      const node = this.at
      const mark = this.markAt(node)
      const isPutOff = node > start && this.isAtEndOfLine()
      const isScalar = !isPutOff && this.isAtScalar()
      if (isScalar) this.scalar(false)
      if (isScalar && this.isAtColon()) {
        this.enter(start - lineStart, false, start).isMerging = this.isTwice(LESS, node)
        this.anchorKey(anchor, node)
        continue
      }
      if (this.at - node >= SHORTEST_STRING && !STARTS_OF_NUMBER[mark]) this.weigh(WEIGHTS.string)
      if (anchor !== undefined) extent.anchor(anchor, levels.length, node)
      if (isPutOff) return false
      if (mark === OPEN_BRACKET || mark === OPEN_BRACE) this.flow()
      if (mark !== STAR) return true
      const name = this.name()
      const isKey = this.isAtColon()
      if (isKey) this.enter(start - lineStart, false, start)
      this.alias(name, node)
      if (!isKey) return true
    }
    return false
  }

  private flow(): void {
    const { extent, levels } = this
    const [depth, indent] = [levels.length, this.innermost?.indent ?? -1]
    let isInPlain = false
    do {
      const start = this.skipBlanks()
      const mark = this.markAt(this.at)
      if (
        mark === COMMA ||
        mark === CLOSE_BRACKET ||
        mark === CLOSE_BRACE ||
        (mark === COLON && !this.goesOnAsPlain(isInPlain))
      ) {
        this.punctuation(mark, indent)
      } else if (mark === OPEN_BRACKET || mark === OPEN_BRACE) {
        extent.reach(levels.push(newLevel(indent, mark === OPEN_BRACKET)), this.at++)
      } else if (mark === HASH) this.at = this.endOfLine()
      else if (this.isSpace(start)) {
        if (this.goesOnBelow(indent)) continue
        // A bracket was never closed, so nothing further on can be told.
        return void ([this.at, this.entries] = [this.bytes.length, Infinity])
      } else if (isInPlain) {
        this.plain(true)
        continue
      } else if (mark === STAR) this.alias(this.name(), start)
      else if (mark === AMPERSAND || mark === EXCLAMATION) {
        const anchor = this.properties()
        if (anchor !== undefined) extent.anchor(anchor, levels.length, this.at)
      } else if (this.isAtIndicator(QUESTION)) this.at++
      else {
        isInPlain = !this.scalar(true)
        continue
      }
      isInPlain = false
    } while (levels.length > depth)
  }

  /** Passes the end of a line within brackets, and tells whether the next line is still within them. */
  private goesOnBelow(indent: number): boolean {
    this.toNextLine()
    const start = this.at
    const isIndented = this.skipBlanks() - start > indent
    const mark = this.markAt(this.at)
    return mark !== END && (isIndented || mark === CLOSE_BRACKET || mark === CLOSE_BRACE || this.isAtEndOfLine())
  }

  private punctuation(mark: number, indent: number): void {
    const { extent, levels } = this
    const offset = this.at++
    if (mark !== COLON) this.entries++
    this.eventsOfPiece++
    if (mark === CLOSE_BRACKET) this.weigh(this.markAt(offset - 1) === OPEN_BRACKET ? WEIGHTS.emptyList : WEIGHTS.list)
    else this.weigh(mark === CLOSE_BRACE ? WEIGHTS.mapping : mark === COMMA ? WEIGHTS.key : 0)
    if (mark !== COLON && this.innermost?.isPair) levels.pop()
    extent.end(levels.length, offset)
    if (mark === COLON && this.innermost?.isList) extent.reach(levels.push(newLevel(indent, false, true)), offset)
    const level = this.innermost
    if (level) level.isMerging = mark === COLON && this.isTwice(LESS, offset - 2)
    if (mark === CLOSE_BRACKET || mark === CLOSE_BRACE) levels.pop()
  }

  /** After a quoted key, as in JSON, a colon needs no space. */
  private goesOnAsPlain(isInPlain: boolean): boolean {
    const before = this.markAt(this.at - 1)
    const isAfterKey = before === QUOTE || before === APOSTROPHE || before === CLOSE_BRACKET || before === CLOSE_BRACE
    return !this.endsName(this.at + 1) && (isInPlain || !isAfterKey)
  }

  private enter(indent: number, isList: boolean, offset: number): Level {
    const { levels, extent } = this
    let level = this.innermost
    if (level?.indent === indent && level.isList === isList) extent.end(levels.length, offset)
    else extent.reach(levels.push((level = newLevel(indent, isList))), offset)
    level.isMerging = false
    this.entries++
    if (++level.entries === 1) this.weigh(isList ? WEIGHTS.list : WEIGHTS.mapping)
    else this.weigh(isList ? WEIGHTS.item : level.entries > MOST_PLAIN_KEYS ? WEIGHTS.hashedKey : WEIGHTS.key)
    return level
  }

  private weigh(weight: number): void {
    this.room -= weight
    if (this.room < this.eventsOfPiece * WEIGHTS.event) throw tooHeavy(this.raw.name)
  }

  private anchorKey(name: string | undefined, offset: number): void {
    if (name === undefined) return
    this.extent.anchor(name, this.levels.length, offset)
    this.extent.end(this.levels.length, this.at)
  }

  private alias(name: string, offset: number): void {
    const { levels } = this
    const [outer, inner] = [levels.at(-2), this.innermost]
    // A merged mapping takes the place of the one that it is merged into.
    const merged = inner?.isMerging ? 1 : inner?.isList && outer?.isMerging ? 2 : 0
    this.extent.alias(name, levels.length - merged, offset)
  }
}

/** The cuts are at least `pieceLength` bytes apart. */
export function skimYaml(raw: RawText, limits: Limits, pieceLength: number): Skim {
  const skimmer = new Skimmer(raw, limits, pieceLength)
  skimmer.skim()
  return { cuts: skimmer.cuts, entries: skimmer.entries }
}
