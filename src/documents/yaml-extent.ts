/** Holds YAML text to the limits as if each alias were replaced by the text of its anchor. */
import type { Place } from './diagnostic.js'
import { LimitError, type Limits } from './limits.js'
import { endsName, markAt } from './yaml-tokens.js'

interface Anchor {
  /** The offset of its `&`. */
  readonly name: number
  /** The anchor whose node holds this one. */
  readonly outer: Anchor | undefined
  /** How many collections enclose its node. */
  readonly depth: number
  deepest: number
  /** In the text with its aliases written out. */
  readonly start: number
  end: number | undefined
}

/** V8 holds integers up to here without allocating. */
const HASH_MASK = 2 ** 30 - 1

/** `at` is the offset of the `&` or `*`. */
function hashOfName(bytes: Buffer, at: number): number {
  let hash = 0
  for (let next = at + 1; !endsName(markAt(bytes, next)); next++)
    hash = Math.imul(hash ^ markAt(bytes, next), 0x01000193)
  return hash & HASH_MASK
}

function isSameName(bytes: Buffer, one: number, other: number): boolean {
  for (let index = 1; ; index++) {
    const mark = markAt(bytes, one + index)
    const otherMark = markAt(bytes, other + index)
    if (endsName(mark)) return endsName(otherMark)
    if (mark !== otherMark) return false
  }
}

export class YamlExtent {
  /** By the hash of the name, or the next free number. To make a string of each name takes several times as long. */
  private readonly anchors = new Map<number, Anchor>()
  private open: Anchor | undefined
  /** The bytes that aliases have added so far. */
  private added = 0

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
    private readonly placeAt: (offset: number) => Place,
  ) {}

  reach(depth: number, offset: number): void {
    if (depth > this.limits.nesting) this.refuse('nesting', 'The document', offset)
    const { open } = this
    if (open !== undefined && depth > open.deepest) open.deepest = depth
  }

  /** `name` and `offset` are where the anchor and its node start. True for a name that is new. */
  anchor(name: number, depth: number, offset: number): boolean {
    const { anchors } = this
    const { size } = anchors
    this.open = { name, outer: this.open, depth, deepest: depth, start: offset + this.added, end: undefined }
    return anchors.set(this.keyOf(name), this.open).size > size
  }

  /** Every node within `depth` collections or more has ended. */
  end(depth: number, offset: number): void {
    for (let anchor = this.open; anchor !== undefined && anchor.depth >= depth; anchor = this.open) {
      anchor.end = offset + this.added
      this.open = anchor.outer
      this.reach(anchor.deepest, offset)
    }
  }

  alias(start: number, end: number, depth: number): void {
    const anchor = this.anchors.get(this.keyOf(start))
    if (anchor === undefined) return
    // An alias within its own anchor never ends.
    if (anchor.end === undefined) this.refuse('nesting', 'The document', start)
    this.reach(depth + anchor.deepest - anchor.depth, start)
    this.added += Math.max(0, anchor.end - anchor.start - (end - start))
    if (this.bytes.length + this.added > this.limits.documentSize)
      this.refuse('documentSize', 'With its aliases expanded, the document', start)
  }

  private keyOf(name: number): number {
    for (let key = hashOfName(this.bytes, name); ; key++) {
      const anchor = this.anchors.get(key)
      if (anchor === undefined || isSameName(this.bytes, anchor.name, name)) return key
    }
  }

  private refuse(limit: keyof Limits, subject: string, offset: number): never {
    throw new LimitError(limit, this.limits, subject, this.placeAt(offset))
  }
}
