/**
 * Follows the structure of YAML text without reading its values, some thirty times as fast as a parser. That refuses
 * a large document at once if it passes a limit, and finds where it can be cut into pieces. Syntax is left to the parser.
 */
import { endOfString } from './json.js'
import type { Limits } from './limits.js'
import type { Text } from './syntax.js'
import { YamlExtent } from './yaml-extent.js'

/** A collection that has begun and not ended. */
export interface Level {
  /** The column of its keys or dashes. */
  readonly indent: number
  readonly isList: boolean
  /** Its current key is `<<`. */
  isMerging: boolean
  /** A mapping with no braces, as in `[a: 1]`. */
  readonly isPair?: boolean
}

/** The start of a line with a further entry of the innermost level. */
export interface Cut {
  offset: number
  levels: readonly Level[]
}

export interface Skim {
  cuts: Cut[]
  /** About how many keys and items the text has. Infinite where that cannot be told. */
  entries: number
}

const INDENTATION = / */y
/** Most lines: a simple key, and then nothing, or a value that needs no closer look. */
const SIMPLE_KEY = /[\w/$][\w/$.{}-]*:(?=\n| [>|]| \w[^:\n]*\n)/y
const NAME = /[^\s,[\]{}]*/y
const TAG = /!<[^\s>]*>|[^\s,[\]{}]*/y
const END_OF_PLAIN = /:[ \t\n]|:$|[ \t]#|\n|$/g
const END_OF_FLOW_PLAIN = /[,[\]{}\n]|:[\s,[\]{}]|[ \t]#|$/g
const DOCUMENT_MARKER = /(---|\.\.\.)(?!\S)/y

const isSpace = (mark: string | undefined): boolean =>
  mark === ' ' || mark === '\n' || mark === '\t' || mark === undefined

class Skimmer {
  readonly cuts: Cut[] = []
  entries = 0
  private readonly levels: Level[] = []
  private at = 0
  private nextCut: number

  constructor(
    private readonly text: string,
    private readonly extent: YamlExtent,
    private readonly pieceLength: number,
  ) {
    this.nextCut = pieceLength
  }

  skim(): void {
    const { text, levels } = this
    /** After a scalar, lines that are indented further than this go on with its text. */
    let textIndent = Infinity
    for (; this.at < text.length; this.at = this.endOfLine() + 1) {
      const line = this.at
      const start = this.skip(INDENTATION)
      const indent = start - line
      if (indent === 0 && this.startsDocument()) textIndent = Infinity
      else if (indent > textIndent || (indent === 0 && text[start] === '%')) continue
      if (this.isAtEndOfLine()) continue
      this.dedent(line, indent)
      textIndent = this.readLine(line) ? (levels.at(-1)?.indent ?? -1) : Infinity
    }
  }

  private startsDocument(): boolean {
    const start = this.at
    if (this.skip(DOCUMENT_MARKER) === start) return false
    this.levels.length = 0
    this.extent.end(0, start)
    return true
  }

  private dedent(line: number, indent: number): void {
    const { levels } = this
    const isDash = this.isAtIndicator('-')
    let level = levels.at(-1)
    // A list may stand at the column of its key.
    while (level && (level.indent > indent || (level.indent === indent && level.isList && !isDash))) {
      levels.pop()
      level = levels.at(-1)
    }
    if (line < this.nextCut || level?.indent !== indent || level.isList !== isDash) return
    // What else can start an entry means something different on a piece's first line.
    if (!isDash && /[-:?!&%.\t]/.test(this.text[line + indent] ?? '')) return
    this.cuts.push({ offset: line, levels: [...levels] })
    this.nextCut = line + this.pieceLength
  }

  /** The dashes and keys of a line, and its value. False when the value starts on a later line. */
  private readLine(line: number): boolean {
    const { text, extent, levels } = this
    while (!this.isAtEndOfLine()) {
      const start = this.at
      if (this.skip(SIMPLE_KEY) > start) {
        this.enter(start - line, false, start)
        return text[this.at] === ' '
      }
      if (this.isAtIndicator('-') || this.isAtIndicator('?') || this.isAtIndicator(':')) {
        this.enter(start - line, text[this.at++] === '-', start)
        continue
      }
      const anchor = this.properties()
      const node = this.at
      const isPutOff = node > start && this.isAtEndOfLine()
      const mark = text[node]
      const isScalar = !isPutOff && mark !== '[' && mark !== '{' && mark !== '*' && mark !== '|' && mark !== '>'
      if (isScalar) this.scalar(END_OF_PLAIN)
      if (isScalar && this.isAtColon()) {
        this.enter(start - line, false, start).isMerging = text.startsWith('<<', node)
        this.anchorKey(anchor, node)
        continue
      }
      if (anchor !== undefined) extent.anchor(anchor, levels.length, node)
      if (isPutOff) return false
      if (mark === '[' || mark === '{') this.flow()
      if (mark !== '*') return true
      const name = this.name()
      const isKey = this.isAtColon()
      if (isKey) this.enter(start - line, false, start)
      this.alias(name, node)
      if (!isKey) return true
    }
    return false
  }

  private flow(): void {
    const { text, extent, levels } = this
    const [depth, indent] = [levels.length, levels.at(-1)?.indent ?? -1]
    let isInPlain = false
    do {
      const start = this.skipBlanks()
      const mark = text[start]
      if (mark === '\n' || mark === undefined) {
        this.at++
        const isOutside = this.skipBlanks() - start - 1 <= indent && !/[\]}#\n]/.test(text[this.at] ?? '')
        // A bracket was never closed, so nothing further on can be told.
        if (isOutside || this.at >= text.length) return void ([this.at, this.entries] = [text.length, Infinity])
        continue
      }
      if (mark === '[' || mark === '{') {
        extent.reach(levels.push({ indent, isList: mark === '[', isMerging: false }), this.at++)
      } else if (mark === ']' || mark === '}' || mark === ',' || (mark === ':' && !this.goesOnAsPlain(isInPlain))) {
        this.punctuation(mark, indent)
      } else if (mark === '#') this.at = this.endOfLine()
      else if (isInPlain) {
        this.skipTo(END_OF_FLOW_PLAIN)
        continue
      } else if (mark === '*') this.alias(this.name(), start)
      else if (mark === '&' || mark === '!') {
        const anchor = this.properties()
        if (anchor !== undefined) extent.anchor(anchor, levels.length, this.at)
      } else if (this.isAtIndicator('?')) this.at++
      else {
        isInPlain = !this.scalar(END_OF_FLOW_PLAIN)
        continue
      }
      isInPlain = false
    } while (levels.length > depth)
  }

  private punctuation(mark: string, indent: number): void {
    const { text, extent, levels } = this
    const offset = this.at++
    if (mark !== ':') this.entries++
    if (mark !== ':' && levels.at(-1)?.isPair) levels.pop()
    extent.end(levels.length, offset)
    if (mark === ':' && levels.at(-1)?.isList)
      extent.reach(levels.push({ indent, isList: false, isMerging: false, isPair: true }), offset)
    const level = levels.at(-1)
    if (level) level.isMerging = mark === ':' && text.endsWith('<<', offset)
    if (mark === ']' || mark === '}') levels.pop()
  }

  /** After a quoted key, as in JSON, a colon needs no space. */
  private goesOnAsPlain(isInPlain: boolean): boolean {
    const { text, at } = this
    return !/[\s,[\]{}]/.test(text[at + 1] ?? ' ') && (isInPlain || !/["'\]}]/.test(text[at - 1] ?? ''))
  }

  private enter(indent: number, isList: boolean, offset: number): Level {
    const { levels, extent } = this
    let level = levels.at(-1)
    if (level?.indent === indent && level.isList === isList) extent.end(levels.length, offset)
    else extent.reach(levels.push((level = { indent, isList, isMerging: false })), offset)
    level.isMerging = false
    this.entries++
    return level
  }

  private anchorKey(name: string | undefined, offset: number): void {
    if (name === undefined) return
    this.extent.anchor(name, this.levels.length, offset)
    this.extent.end(this.levels.length, this.at)
  }

  private alias(name: string, offset: number): void {
    const { levels } = this
    const [outer, inner] = [levels.at(-2), levels.at(-1)]
    // A merged mapping takes the place of the one that it is merged into.
    const merged = inner?.isMerging ? 1 : inner?.isList && outer?.isMerging ? 2 : 0
    this.extent.alias(name, levels.length - merged, offset)
  }

  /** Passes a node's tag and anchor, and gives the anchor's name. */
  private properties(): string | undefined {
    let anchor: string | undefined
    for (let mark = this.text[this.at]; mark === '&' || mark === '!'; mark = this.text[this.skipBlanks()]) {
      if (mark === '&') anchor = this.name()
      else this.skip(TAG)
    }
    return anchor
  }

  private name(): string {
    const start = ++this.at
    return this.text.slice(start, this.skip(NAME))
  }

  /** True for one in quotes. A plain one is followed only to the end of its line. */
  private scalar(endOfPlain: RegExp): boolean {
    const { text, at } = this
    if (text[at] === '"') this.at = endOfString(text, at) + 1
    else if (text[at] === "'") {
      while (text[this.at] === "'") this.at = text.indexOf("'", this.at + 1) + 1 || text.length
    } else {
      this.skipTo(endOfPlain)
      return false
    }
    return true
  }

  /** Passes the colon that makes a key of what is before it. */
  private isAtColon(): boolean {
    this.skipBlanks()
    if (!this.isAtIndicator(':')) return false
    this.at++
    return true
  }

  private isAtIndicator(mark: string): boolean {
    return this.text[this.at] === mark && isSpace(this.text[this.at + 1])
  }

  private isAtEndOfLine(): boolean {
    const mark = this.text[this.skipBlanks()]
    return mark === '\n' || mark === '#' || mark === undefined
  }

  private endOfLine(): number {
    const end = this.text.indexOf('\n', this.at)
    return end === -1 ? this.text.length : end
  }

  private skipBlanks(): number {
    while (this.text[this.at] === ' ' || this.text[this.at] === '\t') this.at++
    return this.at
  }

  private skip(pattern: RegExp): number {
    pattern.lastIndex = this.at
    return pattern.test(this.text) ? (this.at = pattern.lastIndex) : this.at
  }

  private skipTo(pattern: RegExp): void {
    pattern.lastIndex = this.at
    this.at = pattern.exec(this.text)?.index ?? this.text.length
  }
}

/** The cuts are at least `pieceLength` characters apart. */
export function skimYaml(source: Text, limits: Limits, pieceLength: number): Skim {
  const skimmer = new Skimmer(source.text, new YamlExtent(source, limits), pieceLength)
  skimmer.skim()
  return { cuts: skimmer.cuts, entries: skimmer.entries }
}
