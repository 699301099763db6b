/**
 * Where a sketch cut lists short. The body is then made as that very sketch with its gaps filled, each from randomness
 * of its own, so that no choice outside them falls otherwise and spoils the forecast.
 */
import type { Run } from './run.js'

export class Gaps {
  /** The index at which each starts, by the number of its list. */
  private readonly starts = new Map<number, number>()
  private readonly key: number
  private filling?: { list: number; listsBegun: number }

  constructor({ random }: Run) {
    this.key = random.int(0, 2 ** 52)
  }

  static leave(run: Run, list: number, index: number): void {
    run.gaps ??= new Gaps(run)
    run.gaps.starts.set(list, index)
    run.random.seed(`${run.gaps.key} after ${list}`)
  }

  get isFilling(): boolean {
    return this.filling !== undefined
  }

  beforeItem(run: Run, list: number, index: number): void {
    if (this.filling || this.starts.get(list) !== index) return
    this.filling = { list, listsBegun: run.listsBegun }
    run.random.seed(`${this.key} within ${list}`)
  }

  afterList(run: Run, list: number): void {
    if (this.filling?.list !== list) return
    run.listsBegun = this.filling.listsBegun
    this.filling = undefined
    run.random.seed(`${this.key} after ${list}`)
  }
}
