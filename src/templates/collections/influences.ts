/** Follows, while a block is compiled, what its values depend on. That tells which of them a forecast may go by. */
import { remembered } from '../../documents/remembered.js'

/** A value's turn or a plugin; what was drawn earlier in the item; a draw of its own. */
const INFLUENCES = ['turn', 'item', 'chance'] as const
export type Influence = (typeof INFLUENCES)[number]
export type DependsOn = (influence: Influence) => boolean

const SPREADS = '...'

export class Influences {
  private readonly met: Record<Influence, number> = { turn: 0, item: 0, chance: 0 }
  /** Of the fields and bindings of each name, at any depth, and of all spreads together. */
  private readonly byName = new Map<string, Set<Influence>>()
  private readonly claimed = new Set<string>()
  private lists = 0

  note(influence: Influence): void {
    this.met[influence]++
  }

  /** The result tells whether anything that has been compiled since this call has an influence. */
  watch(): DependsOn {
    const before = { ...this.met }
    return (influence) => this.met[influence] > before[influence]
  }

  noteKey(key: string, dependsOn: DependsOn): void {
    const known = remembered(this.byName, key.startsWith(SPREADS) ? SPREADS : key, () => new Set())
    for (const influence of INFLUENCES.filter(dependsOn)) known.add(influence)
  }

  /** `names` are those on the way to a value of the item. With none, it is the whole item. */
  noteRead(names: string[]): void {
    for (const name of names.length === 0 ? this.byName.keys() : [SPREADS, ...names]) {
      const known = this.byName.get(name)
      if (known?.size) this.note('item')
      if (known?.has('turn')) this.note('turn')
    }
  }

  /** Compiles the item of a list. */
  repeatedly<T>(compile: () => T): T {
    this.lists++
    const result = compile()
    this.lists--
    return result
  }

  /** A field that is drawn once for each item can stand for a fresh draw in one place only, and not inside a list. */
  claim(field: string): boolean {
    if (this.lists > 0 || this.byName.has(SPREADS) || this.claimed.has(field)) return false
    this.claimed.add(field)
    return true
  }
}
