/**
 * What each anchor's name stands for. A `Map` of objects takes over twice as long once there are too many for the
 * processor's cache. A name is given as the offset of its `&` or `*`.
 */
import { endsName, markAt } from './yaml-tokens.js'

/** The columns of a row. `NAME` is one past the latest anchor's `&`, and so is 0 in a free row. */
const NAME = 0
const HASH = 1
const SIZE = 2
const HEIGHT = 3
const ROW = 4
const FULLEST = 0.75
const UNENDED = -1
const LARGEST = 2 ** 31 - 1

function hashOfName(bytes: Buffer, at: number): number {
  let hash = 0
  for (let next = at + 1; !endsName(markAt(bytes, next)); next++)
    hash = Math.imul(hash ^ markAt(bytes, next), 0x01000193)
  return hash
}

function isSameName(bytes: Buffer, one: number, other: number): boolean {
  for (let index = 1; ; index++) {
    const mark = markAt(bytes, one + index)
    const otherMark = markAt(bytes, other + index)
    if (endsName(mark)) return endsName(otherMark)
    if (mark !== otherMark) return false
  }
}

export class YamlAnchors {
  private cells = new Int32Array(ROW * 16)
  private count = 0

  constructor(private readonly bytes: Buffer) {}

  /** True for a name that is new. */
  begin(name: number): boolean {
    if (this.count * ROW > this.cells.length * FULLEST) this.grow()
    const { cells } = this
    const hash = hashOfName(this.bytes, name)
    const row = this.search(name, hash)
    const isNew = cells[row + NAME] === 0
    cells[row + NAME] = name + 1
    cells[row + HASH] = hash
    cells[row + SIZE] = UNENDED
    if (isNew) this.count++
    return isNew
  }

  end(name: number, size: number, height: number): void {
    const row = this.rowOf(name)
    // An anchor within this one has taken its name.
    if (row === undefined || this.cells[row + NAME] !== name + 1) return
    this.cells[row + SIZE] = Math.min(size, LARGEST)
    this.cells[row + HEIGHT] = height
  }

  /** It holds until the next `begin`. */
  rowOf(name: number): number | undefined {
    const row = this.search(name, hashOfName(this.bytes, name))
    return this.cells[row + NAME] === 0 ? undefined : row
  }

  /** In bytes, with its aliases written out. Undefined until its node ends. */
  sizeOf(row: number): number | undefined {
    const size = this.cells[row + SIZE]
    return size === UNENDED ? undefined : size
  }

  /** The levels of its node. */
  heightOf(row: number): number {
    return this.cells[row + HEIGHT] as number
  }

  /** The row of this name, or else the free one for it. */
  private search(name: number, hash: number): number {
    const { cells } = this
    // The top bits of this product depend on all of the hash.
    const first = (Math.imul(hash, 0x9e3779b1) >>> (Math.clz32(cells.length) + 1)) & -ROW
    for (let row = first; ; row = (row + ROW) & (cells.length - 1)) {
      const held = cells[row + NAME] as number
      if (held === 0 || (cells[row + HASH] === hash && isSameName(this.bytes, held - 1, name))) return row
    }
  }

  private grow(): void {
    const old = this.cells
    const cells = (this.cells = new Int32Array(old.length * 2))
    for (let from = 0; from < old.length; from += ROW) {
      if (old[from + NAME] === 0) continue
      const to = this.search((old[from + NAME] as number) - 1, old[from + HASH] as number)
      for (let column = 0; column < ROW; column++) cells[to + column] = old[from + column] as number
    }
  }
}
