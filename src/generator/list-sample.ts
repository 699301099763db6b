/** Tells from some items of a long list what the others will come to, without the seconds that making them takes. */
import type { Json } from '../documents/json.js'
import type { Run } from './run.js'

/** The share of a limit up to which a body is simply made. */
const LARGE_SHARE = 1 / 200
const [FEWEST_ITEMS, MOST_ITEMS] = [100, 2000]
/** Once the work has come to this share of a limit, the fewest items have to do. */
const MOST_SHARE = 1 / 25
const STANDARD_ERRORS = 5
/** A share of 14/n of the items goes unseen in a sample of n about once in a million times. */
const UNSEEN = 14

/** How much has really been made. What a sketch only counted took no time. */
const shareOf = ({ work, characters, unmadeCharacters, limits }: Run): number =>
  Math.max(work / limits.responseValues, (characters - unmadeCharacters) / limits.responseSize)

class Series {
  count = 0
  private sum = 0
  private squares = 0

  add(size: number): void {
    this.count++
    this.sum += size
    this.squares += size * size
  }

  /** What the mean is all but sure to reach, even if there are rare items of no size at all. */
  get leastMean(): number {
    const { count } = this
    const mean = this.sum / count
    const variance = Math.max(0, this.squares / count - mean * mean)
    return Math.max(0, mean * Math.exp(-UNSEEN / count) - STANDARD_ERRORS * Math.sqrt(variance / count))
  }
}

/** The items of one list in a schema, which a body may hold many times. */
export class ListSample {
  private readonly values = new Series()
  private readonly characters = new Series()

  constructor(private readonly run: Run) {}

  static isWanted(run: Run): boolean {
    return shareOf(run) > LARGE_SHARE
  }

  /** Refuses a body that has no room for this many more items. True when a sketch has counted them, and leaves them out. */
  skips(items: number): boolean {
    const { run } = this
    // A few items may be smaller than the mean by chance, and are soon made.
    if (!this.isEnough || (!run.maySketch && items < FEWEST_ITEMS)) return false
    const [values, characters] = [items * this.values.leastMean, items * this.characters.leastMean]
    run.expect(values, characters)
    if (!run.maySketch) return false
    run.isSketch = true
    run.values += values
    run.characters += characters
    run.unmadeCharacters += characters
    return true
  }

  /** The result takes the item that is made next. Undefined when no more are needed. */
  watch(): ((item: Json) => void) | undefined {
    if (this.isEnough) return undefined
    const { run } = this
    const { values, unmadeCharacters } = run
    return (item) => {
      this.values.add(run.values - values)
      this.characters.add(JSON.stringify(item).length + 1 + run.unmadeCharacters - unmadeCharacters)
    }
  }

  private get isEnough(): boolean {
    return this.values.count >= (shareOf(this.run) > MOST_SHARE ? FEWEST_ITEMS : MOST_ITEMS)
  }
}
