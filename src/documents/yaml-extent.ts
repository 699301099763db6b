/** Holds YAML text to the limits as if each alias were replaced by the text of its anchor. */
import type { Place } from '../core/diagnostic.js'
import { LimitError, type Limits } from '../core/limits.js'
import { YamlAnchors } from './yaml-anchors.js'

/** One whose node has not ended. */
interface OpenAnchor {
  /** The offset of its `&`. */
  readonly name: number
  /** The anchor whose node holds this one. */
  readonly outer: OpenAnchor | undefined
  /** How many collections enclose its node. */
  readonly depth: number
  deepest: number
  /** In the text with its aliases written out. */
  readonly start: number
}

export class YamlExtent {
  private readonly anchors: YamlAnchors
  private open: OpenAnchor | undefined
  /** The bytes that aliases have added so far. */
  private added = 0

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
    private readonly placeAt: (offset: number) => Place,
  ) {
    this.anchors = new YamlAnchors(bytes)
  }

  reach(depth: number, offset: number): void {
    if (depth > this.limits.nesting) this.refuse('nesting', 'The document', offset)
    const { open } = this
    if (open !== undefined && depth > open.deepest) open.deepest = depth
  }

  /** `name` and `offset` are where the anchor and its node start. True for a name that is new. */
  anchor(name: number, depth: number, offset: number): boolean {
    this.open = { name, outer: this.open, depth, deepest: depth, start: offset + this.added }
    return this.anchors.begin(name)
  }

  /** Every node within `depth` collections or more has ended. */
  end(depth: number, offset: number): void {
    for (let anchor = this.open; anchor !== undefined && anchor.depth >= depth; anchor = this.open) {
      this.anchors.end(anchor.name, offset + this.added - anchor.start, anchor.deepest - anchor.depth)
      this.open = anchor.outer
      this.reach(anchor.deepest, offset)
    }
  }

  alias(start: number, end: number, depth: number): void {
    const { anchors } = this
    const row = anchors.rowOf(start)
    if (row === undefined) return
    // An alias within its own anchor never ends.
    const size = anchors.sizeOf(row) ?? this.refuse('nesting', 'The document', start)
    this.reach(depth + anchors.heightOf(row), start)
    this.added += Math.max(0, size - (end - start))
    if (this.bytes.length + this.added > this.limits.documentSize)
      this.refuse('documentSize', 'With its aliases expanded, the document', start)
  }

  private refuse(limit: keyof Limits, subject: string, offset: number): never {
    throw new LimitError(limit, this.limits, subject, this.placeAt(offset))
  }
}
