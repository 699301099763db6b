/** Where each value of a file starts. A typed array holds this, since a large file's syntax tree would fill the heap. */
import { getOrCreate } from '../core/get-or-create.js'

const [OFFSET, KEY, NEXT, FIELDS] = [0, 1, 2, 3]
const NO_KEY = -1

export class Positions {
  /** For each value in the order of the text: its offset, its key, and where the values within it end. */
  private rows = new Int32Array(1024 * FIELDS)
  private length = 0
  private readonly open: number[] = []
  private readonly keyNumbers = new Map<string, number>()
  /** A cache of each value's child rows: members by their key's number, and items by `NO_KEY` minus their index. */
  private readonly children = new Map<number, Map<number, number>>()

  /** An item of a list has no key. A member's offset is that of its key. */
  add(key: string | undefined, offset: number): void {
    if (this.length === this.rows.length) {
      const rows = new Int32Array(2 * this.length)
      rows.set(this.rows)
      this.rows = rows
    }
    const { rows, length: row, keyNumbers } = this
    rows[row + OFFSET] = offset
    rows[row + KEY] = key === undefined ? NO_KEY : getOrCreate(keyNumbers, key, () => keyNumbers.size)
    rows[row + NEXT] = this.length += FIELDS
  }

  /** Adds an object or a list. What is added until `end` is called lies within it. */
  begin(key: string | undefined, offset: number): void {
    this.open.push(this.length)
    this.add(key, offset)
  }

  end(): void {
    const row = this.open.pop()
    if (row !== undefined) this.rows[row + NEXT] = this.length
  }

  /** The offset of the value at `keys`, or else of its nearest ancestor. */
  offsetOf(keys: readonly string[]): number {
    let row = 0
    for (const key of keys) {
      const child = this.child(row, key)
      if (child === undefined) break
      row = child
    }
    return this.rows[row + OFFSET] ?? 0
  }

  /** The row of a member or an item. Where a key is given twice, the last one counts. */
  private child(parent: number, key: string): number | undefined {
    const { rows } = this
    const children = getOrCreate(this.children, parent, () => {
      const [found, end] = [new Map<number, number>(), rows[parent + NEXT] ?? 0]
      for (let row = parent + FIELDS; row < end; row = rows[row + NEXT] ?? end) {
        const keyNumber = rows[row + KEY] ?? 0
        found.set(keyNumber === NO_KEY ? NO_KEY - found.size : keyNumber, row)
      }
      return found
    })
    const isList = children.has(NO_KEY)
    return children.get(isList ? NO_KEY - Number(key) : (this.keyNumbers.get(key) ?? NaN))
  }
}
