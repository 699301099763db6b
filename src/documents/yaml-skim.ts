/**
 * Follows the structure of YAML text without reading its values, some thirty times as fast as a parser. That refuses
 * a large document at once if it passes a limit, and finds where it can be cut into pieces. Syntax is left to the parser.
 */
import type { Limits } from '../core/limits.js'
import {
  AMPERSAND,
  APOSTROPHE,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DASH,
  EXCLAMATION,
  HASH,
  LINE_ENDS,
  LINE_FEED,
  markSet,
  nextOf,
  OPEN_BRACE,
  OPEN_BRACKET,
  PERCENT,
  QUESTION,
  QUOTE,
  SPACE,
  STAR,
} from './marks.js'
import { lineEndsWithin, placeInBytes, type RawText } from './raw-text.js'
import { YamlExtent } from './yaml-extent.js'
import {
  anchorAmong,
  END,
  endOfBlanks,
  endOfName,
  endOfPlain,
  endOfProperties,
  endOfQuoted,
  endsContent,
  endsName,
  isDocumentMarker,
  isIndicator,
  isMergeKey,
  isSpace,
  markAt,
  startOfNextLine,
} from './yaml-tokens.js'
import { YamlWeight } from './yaml-weight.js'

/** A collection that has begun and not ended. */
export interface Level {
  /** The column of its keys or dashes. */
  readonly indent: number
  readonly isList: boolean
}

/** The outermost stands for the document itself, and has a depth of 0. */
interface OpenLevel extends Level {
  readonly outer: OpenLevel | undefined
  readonly depth: number
  /** A mapping with no braces, as in `[a: 1]`. */
  readonly isPair: boolean
  /** Its current key is `<<`. */
  isMerging: boolean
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

/** A block scalar is none, since only its heading is on its line. */
const NO_SCALAR = markSet('[{*|>#\r\n\0')
/** Further than any line is indented. */
const NO_TEXT = 2 ** 30 - 1

const newLevel = (outer: OpenLevel | undefined, indent: number, isList: boolean, isPair: boolean): OpenLevel => ({
  outer,
  depth: outer === undefined ? 0 : outer.depth + 1,
  indent,
  isList,
  isPair,
  isMerging: false,
  entries: 0,
})

/** A method that reads takes the offset to start at, and gives the one that it has come to. */
class Skimmer {
  readonly cuts: CutLine[] = []
  entries = 0
  private readonly extent: YamlExtent
  private readonly weight: YamlWeight
  private level = newLevel(undefined, -1, false, false)
  private line = 1
  /** After a scalar, lines that are indented further than this go on with its text. */
  private textIndent = NO_TEXT
  private lastCut = 0

  constructor(
    private readonly raw: RawText,
    limits: Limits,
    private readonly pieceLength: number,
  ) {
    this.extent = new YamlExtent(raw.bytes, limits, (offset) => placeInBytes(raw, offset, this.line))
    this.weight = new YamlWeight(raw)
  }

  skim(): void {
    const { bytes } = this.raw
    for (let at = 0; at < bytes.length; at = startOfNextLine(bytes, at), this.line++) {
      const lineStart = at
      let mark = markAt(bytes, at)
      while (mark === SPACE) mark = markAt(bytes, ++at)
      if (mark === LINE_FEED) continue
      const indent = at - lineStart
      if (indent === 0 && isDocumentMarker(bytes, at)) at = this.startDocument(at)
      else if (indent > this.textIndent || (indent === 0 && mark === PERCENT)) continue
      at = endOfBlanks(bytes, at)
      if (endsContent(markAt(bytes, at))) continue
      this.dedent(lineStart, indent, isIndicator(bytes, at, DASH))
      at = this.readLine(bytes, lineStart, at)
    }
  }

  private startDocument(marker: number): number {
    while (this.level.depth > 0) this.close()
    this.textIndent = NO_TEXT
    this.extent.end(0, marker)
    return marker + 3
  }

  private dedent(lineStart: number, indent: number, isDash: boolean): void {
    let { level } = this
    // A list may stand at the column of its key.
    while (level.indent > indent || (level.indent === indent && level.isList && !isDash)) level = this.close()
    if (lineStart - this.lastCut >= this.pieceLength && level.indent === indent && level.isList === isDash)
      this.cut(lineStart)
  }

  private cut(lineStart: number): void {
    const { isList, indent } = this.level
    if (!isList && NO_START_OF_PIECE[markAt(this.raw.bytes, lineStart + indent)]) return
    const levels: Level[] = []
    for (let { level } = this; level.outer; level = level.outer) levels.unshift(level)
    this.cuts.push({ line: this.line, levels })
    this.lastCut = lineStart
    this.weight.startPiece()
  }

  /** The dashes and keys of a line, and its value. */
  private readLine(bytes: Buffer, lineStart: number, from: number): number {
    this.textIndent = NO_TEXT
    for (let at = from; ; at = endOfBlanks(bytes, at + 1)) {
      const start = at
      let mark = markAt(bytes, at)
      if (endsContent(mark)) return at
      if ((mark === DASH || mark === QUESTION || mark === COLON) && isSpace(markAt(bytes, at + 1))) {
        this.enter(start - lineStart, mark === DASH, start)
        continue
      }
      let anchor: number | undefined
      if (mark === AMPERSAND || mark === EXCLAMATION) {
        anchor = anchorAmong(bytes, at)
        mark = markAt(bytes, (at = endOfProperties(bytes, at)))
      }
      const node = at
      if (NO_SCALAR[mark] === 0) {
        at = mark === QUOTE || mark === APOSTROPHE ? endOfBlanks(bytes, this.quoted(at)) : endOfPlain(bytes, at, false)
        if (isIndicator(bytes, at, COLON)) {
          this.enter(start - lineStart, false, start).isMerging = isMergeKey(bytes, node)
          if (anchor !== undefined) this.anchorKey(anchor, node, at + 1)
          continue
        }
        this.weight.scalar(mark, at - node)
      }
      if (anchor !== undefined) this.anchor(anchor, node)
      if (endsContent(mark)) return at
      if (mark === OPEN_BRACKET || mark === OPEN_BRACE) at = this.flow(at)
      else if (mark === STAR) {
        const end = endOfName(bytes, node)
        const isKey = isIndicator(bytes, (at = endOfBlanks(bytes, end)), COLON)
        if (isKey) this.enter(start - lineStart, false, start)
        this.alias(node, end)
        if (isKey) continue
      }
      this.textIndent = this.level.indent
      return at
    }
  }

  private quoted(start: number): number {
    const { bytes } = this.raw
    const end = endOfQuoted(bytes, start)
    this.line += lineEndsWithin(bytes, start, end)
    return end
  }

  private flow(from: number): number {
    const { bytes } = this.raw
    const { depth, indent } = this.level
    let isInPlain = false
    let at = from
    do {
      const mark = markAt(bytes, (at = endOfBlanks(bytes, at)))
      if (
        mark === COMMA ||
        mark === CLOSE_BRACKET ||
        mark === CLOSE_BRACE ||
        (mark === COLON && !this.goesOnAsPlain(at, isInPlain))
      ) {
        this.punctuation(mark, indent, at++)
      } else if (mark === OPEN_BRACKET || mark === OPEN_BRACE) this.open(indent, mark === OPEN_BRACKET, false, at++)
      else if (mark === HASH) at = nextOf(LINE_ENDS, bytes, at)
      else if (isSpace(mark)) {
        at = this.lineWithinBrackets(at, indent)
        if (at >= bytes.length) return at
        continue
      } else if (isInPlain) {
        at = endOfPlain(bytes, at, true)
        continue
      } else if (mark === STAR) this.alias(at, (at = endOfName(bytes, at)))
      else if (mark === AMPERSAND || mark === EXCLAMATION) {
        const anchor = anchorAmong(bytes, at)
        at = endOfProperties(bytes, at)
        if (anchor !== undefined) this.anchor(anchor, at)
      } else if (isIndicator(bytes, at, QUESTION)) at++
      else {
        isInPlain = mark !== QUOTE && mark !== APOSTROPHE
        at = isInPlain ? endOfPlain(bytes, at, true) : this.quoted(at)
        continue
      }
      isInPlain = false
    } while (this.level.depth > depth)
    return at
  }

  /** Passes the end of a line. Where the next is outside the brackets, one was never closed, and nothing more can be told. */
  private lineWithinBrackets(lineEnd: number, indent: number): number {
    const { bytes } = this.raw
    const start = startOfNextLine(bytes, lineEnd)
    const at = endOfBlanks(bytes, start)
    const mark = markAt(bytes, at)
    this.line++
    if (mark !== END && (at - start > indent || mark === CLOSE_BRACKET || mark === CLOSE_BRACE || endsContent(mark)))
      return at
    this.entries = Infinity
    return bytes.length
  }

  private punctuation(mark: number, indent: number, offset: number): void {
    const { bytes } = this.raw
    if (mark !== COLON) this.entries++
    this.weight.punctuation(mark, offset)
    if (mark !== COLON && this.level.isPair) this.close()
    this.extent.end(this.level.depth, offset)
    if (mark === COLON && this.level.isList) this.open(indent, false, true, offset)
    this.level.isMerging = mark === COLON && isMergeKey(bytes, offset - 2)
    if (mark === CLOSE_BRACKET || mark === CLOSE_BRACE) this.close()
  }

  /** After a quoted key, as in JSON, a colon needs no space. */
  private goesOnAsPlain(colon: number, isInPlain: boolean): boolean {
    const { bytes } = this.raw
    const before = bytes[colon - 1]
    const isAfterKey = before === QUOTE || before === APOSTROPHE || before === CLOSE_BRACKET || before === CLOSE_BRACE
    return !endsName(markAt(bytes, colon + 1)) && (isInPlain || !isAfterKey)
  }

  private open(indent: number, isList: boolean, isPair: boolean, offset: number): OpenLevel {
    const level = (this.level = newLevel(this.level, indent, isList, isPair))
    this.extent.reach(level.depth, offset)
    return level
  }

  private close(): OpenLevel {
    return (this.level = this.level.outer ?? this.level)
  }

  private enter(indent: number, isList: boolean, offset: number): OpenLevel {
    let { level } = this
    if (level.indent === indent && level.isList === isList) this.extent.end(level.depth, offset)
    else level = this.open(indent, isList, false, offset)
    level.isMerging = false
    this.entries++
    this.weight.entry(++level.entries, isList)
    return level
  }

  private anchor(name: number, node: number): void {
    if (this.extent.anchor(name, this.level.depth, node)) this.weight.anchor()
  }

  private anchorKey(name: number, key: number, end: number): void {
    this.anchor(name, key)
    this.extent.end(this.level.depth, end)
  }

  private alias(start: number, end: number): void {
    const { depth, isMerging, isList, outer } = this.level
    // A merged mapping takes the place of the one that it is merged into.
    const merged = isMerging ? 1 : isList && outer?.isMerging ? 2 : 0
    this.extent.alias(start, end, depth - merged)
  }
}

/** The cuts are at least `pieceLength` bytes apart. */
export function skimYaml(raw: RawText, limits: Limits, pieceLength: number): Skim {
  const skimmer = new Skimmer(raw, limits, pieceLength)
  skimmer.skim()
  return { cuts: skimmer.cuts, entries: skimmer.entries }
}
