/** Holds YAML text to the limits as if each alias were replaced by the text of its anchor. */
import type { Place } from './diagnostic.js'
import { LimitError, type Limits } from './limits.js'

interface Anchor {
  /** How many collections enclose its node. */
  depth: number
  deepest: number
  /** In the text with its aliases written out. */
  start: number
  end?: number
}

export class YamlExtent {
  private readonly anchors = new Map<string, Anchor>()
  private readonly open: Anchor[] = []
  /** The bytes that aliases have added so far. */
  private added = 0

  constructor(
    private readonly size: number,
    private readonly limits: Limits,
    private readonly placeAt: (offset: number) => Place,
  ) {}

  reach(depth: number, offset: number): void {
    if (depth > this.limits.nesting) throw new LimitError('nesting', this.limits, 'The document', this.placeAt(offset))
    if (this.open.length === 0) return
    const anchor = this.open.at(-1)
    if (anchor && depth > anchor.deepest) anchor.deepest = depth
  }

  anchor(name: string, depth: number, offset: number): void {
    const anchor = { depth, deepest: depth, start: offset + this.added }
    this.anchors.set(name, anchor)
    this.open.push(anchor)
  }

  /** Every node within `depth` collections or more has ended. */
  end(depth: number, offset: number): void {
    if (this.open.length === 0) return
    for (let anchor = this.open.at(-1); anchor && anchor.depth >= depth; anchor = this.open.at(-1)) {
      anchor.end = offset + this.added
      this.open.pop()
      this.reach(anchor.deepest, offset)
    }
  }

  alias(name: string, depth: number, offset: number): void {
    const anchor = this.anchors.get(name)
    if (!anchor) return
    // An alias within its own anchor never ends.
    if (anchor.end === undefined) return this.reach(Infinity, offset)
    this.reach(depth + anchor.deepest - anchor.depth, offset)
    this.added += Math.max(0, anchor.end - anchor.start - name.length - 1)
    if (this.size + this.added > this.limits.documentSize) {
      const subject = 'With its aliases expanded, the document'
      throw new LimitError('documentSize', this.limits, subject, this.placeAt(offset))
    }
  }
}
