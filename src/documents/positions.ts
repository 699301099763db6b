/** Where each value of a file starts. Numbers off the heap, since a syntax tree of a large file would not fit on it. */
import { remembered } from './remembered.js'

const [OFFSET, KEY, NEXT, FIELDS] = [0, 1, 2, 3]

export class Positions {
  /** For each value in the order of the text: its offset, its key, and where the values within it end. */
  private rows = new Int32Array(1024 * FIELDS)
  private length = 0
  private readonly open: number[] = []
  private readonly keyNumbers = new Map<string, number>()

  /** An item of a list has no key. A member's offset is that of its key. */
  add(key: string | undefined, offset: number): void {
    if (this.length === this.rows.length) {
      const rows = new Int32Array(2 * this.length)
      rows.set(this.rows)
      this.rows = rows
    }
    const { rows, length: row, keyNumbers } = this
    rows[row + OFFSET] = offset
    rows[row + KEY] = key === undefined ? -1 : remembered(keyNumbers, key, () => keyNumbers.size)
    rows[row + NEXT] = this.length += FIELDS
  }

  /** Adds a value that holds those up to its `end`. */
  begin(key: string | undefined, offset: number): void {
    this.open.push(this.length)
    this.add(key, offset)
  }

  end(): void {
    const row = this.open.pop()
    if (row !== undefined) this.rows[row + NEXT] = this.length
  }

  /** Of the value at `keys`, or else of its nearest ancestor. */
  offsetOf(keys: readonly string[]): number {
    let row = 0
    for (const key of keys) {
      const child = this.child(row, key)
      if (child === undefined) break
      row = child
    }
    return this.rows[row + OFFSET] ?? 0
  }

  /** Of a key that is given twice, the last. */
  private child(parent: number, key: string): number | undefined {
    const { rows } = this
    const [keyNumber, wantedIndex, end] = [this.keyNumbers.get(key), Number(key), rows[parent + NEXT] ?? 0]
    let found: number | undefined
    for (let row = parent + FIELDS, index = 0; row < end; row = rows[row + NEXT] ?? end, index++)
      if (rows[row + KEY] === -1 ? index === wantedIndex : rows[row + KEY] === keyNumber) found = row
    return found
  }
}
