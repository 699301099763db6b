/** The one source of randomness: sfc32, which is quick to seed and gives the same numbers on every machine. */

export type Seed = string | number

export const DIGITS = '0123456789'
export const HEX = '0123456789abcdef'
export const LOWER = 'abcdefghijklmnopqrstuvwxyz'
export const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'
export const ALPHANUMERIC = UPPER + LOWER + DIGITS

const LONGEST_RUN = 256

export const freshSeed = (): string => `${Math.random()}${Math.random()}`

/** Plugins are handed an instance, so every public method is part of their interface. */
export class Random {
  private readonly state = new Int32Array(4)

  constructor(seed?: Seed) {
    this.seed(seed)
  }

  /** Resets the state, at random if there is no seed. The number 7 and the text "7" are the same seed. */
  seed(seed?: Seed): void {
    if (seed === undefined) {
      for (let index = 0; index < this.state.length; index++) this.state[index] = Math.random() * 2 ** 32
      return
    }
    const text = String(seed)
    let [a, b, c] = [0x6a09e667, 0x3c6ef372, 0x510e527f]
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      a = Math.imul(a ^ code, 0x01000193)
      b = Math.imul(b ^ code, 0x5bd1e995) ^ (b >>> 15)
      c = Math.imul(c + code, 0x27d4eb2f) ^ (a >>> 13)
    }
    const { state } = this
    state[0] = a
    state[1] = b
    state[2] = c
    state[3] = 1
    for (let round = 0; round < 12; round++) this.next()
  }

  copy(): Random {
    const copy = new Random()
    copy.goTo(this)
    return copy
  }

  /** Takes the state of `other`, so that both give the same numbers from here on. */
  goTo(other: Random): void {
    this.state.set(other.state)
  }

  /** A number from 0 up to, but not including, 1. */
  next(): number {
    const { state } = this
    const b = state[1] ?? 0
    const c = state[2] ?? 0
    const counter = state[3] ?? 0
    const sum = ((state[0] ?? 0) + b + counter) | 0
    state[0] = b ^ (b >>> 9)
    state[1] = c + (c << 3)
    state[2] = ((c << 21) | (c >>> 11)) + sum
    state[3] = counter + 1
    return (sum >>> 0) / 2 ** 32
  }

  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    const span = max - min + 1
    const fraction = span > 2 ** 24 ? this.next() + ((this.next() * 2 ** 21) >>> 0) / 2 ** 53 : this.next()
    return Math.min(max, min + Math.floor(fraction * span))
  }

  /** A number from `min` to `max`, rounded when `decimals` is given. */
  float(min: number, max: number, decimals?: number): number {
    const value = min + this.next() * (max - min)
    return decimals === undefined ? value : Math.round(value * 10 ** decimals) / 10 ** decimals
  }

  bool(probability = 0.5): boolean {
    return this.next() < probability
  }

  pick<T>(items: ArrayLike<T>): T {
    if (items.length === 0) throw new RangeError('There is nothing to pick from.')
    return items[Math.floor(this.next() * items.length)] as T
  }

  /** A shuffled copy. */
  shuffle<T>(items: readonly T[]): T[] {
    const shuffled = [...items]
    for (let last = shuffled.length - 1; last > 0; last--) {
      const other = this.int(0, last)
      ;[shuffled[last], shuffled[other]] = [shuffled[other] as T, shuffled[last] as T]
    }
    return shuffled
  }

  characters(alphabet: ArrayLike<string>, length: number): string {
    // Adding one character at a time takes thirty times the memory of the text, until it is flattened.
    if (length > LONGEST_RUN) return this.longText(alphabet, length)
    let text = ''
    while (length-- > 0) text += this.pick(alphabet)
    return text
  }

  uuid(): string {
    const hex = (length: number): string => this.characters(HEX, length)
    return `${hex(8)}-${hex(4)}-4${hex(3)}-${this.pick('89ab')}${hex(3)}-${hex(12)}`
  }

  private longText(alphabet: ArrayLike<string>, length: number): string {
    const isAscii = typeof alphabet === 'string' && Buffer.byteLength(alphabet) === alphabet.length
    if (!isAscii) {
      const runs = Array.from({ length: Math.ceil(length / LONGEST_RUN) }, (_, run) =>
        Array.from({ length: Math.min(LONGEST_RUN, length - run * LONGEST_RUN) }, () => this.pick(alphabet)).join(''),
      )
      return runs.join('')
    }
    const text = Buffer.allocUnsafe(length)
    const choices = alphabet.length
    for (let index = 0; index < length; index++) text[index] = alphabet.charCodeAt((this.next() * choices) | 0)
    return text.toString('latin1')
  }
}
