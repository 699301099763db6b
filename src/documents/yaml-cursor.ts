/** Passes over the tokens of undecoded YAML. */
import {
  AMPERSAND,
  APOSTROPHE,
  COLON,
  endOfString,
  EXCLAMATION,
  HASH,
  LESS,
  LINE_ENDS,
  LINE_FEED,
  markSet,
  nextOf,
  QUOTE,
  RETURN,
  SPACE,
  TAB,
  GREATER,
} from './marks.js'
import { lineEndsWithin } from './raw-text.js'

/** The mark past the last byte. */
export const END = 0

const SPACES = markSet(' \t\r\n\0')
const ENDS_OF_NAME = markSet(' \t\r\n\0,[]{}')
const ENDS_OF_TAG = markSet(' \t\r\n>')
const STOPS_IN_PLAIN = markSet(':#\r\n')
const STOPS_IN_FLOW_PLAIN = markSet(':#\r\n,[]{}')
const APOSTROPHES = markSet("'")
const NO_SCALAR = markSet('[{*|>')

export class YamlCursor {
  protected at = 0
  protected line = 1

  constructor(protected readonly bytes: Buffer) {}

  protected markAt(offset: number): number {
    return this.bytes[offset] ?? END
  }

  protected isSpace(offset: number): boolean {
    return SPACES[this.markAt(offset)] === 1
  }

  protected endsName(offset: number): boolean {
    return ENDS_OF_NAME[this.markAt(offset)] === 1
  }

  protected isTwice(mark: number, offset: number): boolean {
    return this.markAt(offset) === mark && this.markAt(offset + 1) === mark
  }

  protected isAtIndicator(mark: number): boolean {
    return this.bytes[this.at] === mark && this.isSpace(this.at + 1)
  }

  /** A block scalar is none, since only its heading is on this line. */
  protected isAtScalar(): boolean {
    return NO_SCALAR[this.markAt(this.at)] === 0
  }

  /** Passes the colon that makes a key of what is before it. */
  protected isAtColon(): boolean {
    this.skipBlanks()
    if (!this.isAtIndicator(COLON)) return false
    this.at++
    return true
  }

  protected isAtEndOfLine(): boolean {
    const mark = this.markAt(this.skipBlanks())
    return mark === LINE_FEED || mark === RETURN || mark === HASH || mark === END
  }

  protected endOfLine(): number {
    return nextOf(LINE_ENDS, this.bytes, this.at)
  }

  protected toNextLine(): void {
    const { bytes } = this
    const end = bytes[this.at] === LINE_FEED ? this.at : this.endOfLine()
    this.at = bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? end + 2 : end + 1
    this.line++
  }

  /** Gives its width. */
  protected skipIndentation(): number {
    const { bytes, at: start } = this
    let at = start
    while (at < bytes.length && bytes[at] === SPACE) at++
    return (this.at = at) - start
  }

  protected skipBlanks(): number {
    const { bytes } = this
    let { at } = this
    while (bytes[at] === SPACE || bytes[at] === TAB) at++
    return (this.at = at)
  }

  /** Passes a node's tag and anchor, and gives the anchor's name. */
  protected properties(): string | undefined {
    let anchor: string | undefined
    for (
      let mark = this.markAt(this.at);
      mark === AMPERSAND || mark === EXCLAMATION;
      mark = this.markAt(this.skipBlanks())
    ) {
      if (mark === AMPERSAND) anchor = this.name()
      else this.tag()
    }
    return anchor
  }

  /** Of an anchor or an alias, with a character for each byte. */
  protected name(): string {
    const start = this.at + 1
    this.at = nextOf(ENDS_OF_NAME, this.bytes, start)
    return this.bytes.toString('latin1', start, this.at)
  }

  /** True for one in quotes. */
  protected scalar(isInFlow: boolean): boolean {
    const { bytes, at: start } = this
    const isQuoted = bytes[start] === QUOTE || bytes[start] === APOSTROPHE
    if (!isQuoted) this.plain(isInFlow)
    else {
      if (bytes[start] === QUOTE) this.at = endOfString(bytes, start) + 1
      else while (bytes[this.at] === APOSTROPHE) this.at = nextOf(APOSTROPHES, bytes, this.at + 1) + 1
      this.line += lineEndsWithin(bytes, start, this.at)
    }
    return isQuoted
  }

  /** It is followed only to the end of its line. */
  protected plain(isInFlow: boolean): void {
    const { bytes } = this
    const stops = isInFlow ? STOPS_IN_FLOW_PLAIN : STOPS_IN_PLAIN
    const afterKey = isInFlow ? ENDS_OF_NAME : SPACES
    let at = nextOf(stops, bytes, this.at)
    while (bytes[at] === COLON ? !afterKey[this.markAt(at + 1)] : bytes[at] === HASH && !this.isSpace(at - 1))
      at = nextOf(stops, bytes, at + 1)
    this.at = at
  }

  private tag(): void {
    const { bytes, at } = this
    const close = this.markAt(at + 1) === LESS ? nextOf(ENDS_OF_TAG, bytes, at) : at
    this.at = this.markAt(close) === GREATER ? close + 1 : nextOf(ENDS_OF_NAME, bytes, at)
  }
}
