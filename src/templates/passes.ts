/** The ways of making a document's slow values: in the first pass, which may turn into a sketch, and in the final one. */
import type { Json } from '../documents/json.js'
import { Random } from '../fake/random.js'
import { Budget } from './budget.js'
import type { Compilation } from './site.js'
import type { Amount } from './sizes.js'
import { Sketch, SketchEnded } from './sketch.js'

/** Up to here a document is simply made. To change either of these changes what a seed gives for a huge document. */
const LARGE: Amount = { values: 5000, size: 200_000 }
/** A document whose sketch passes this makes its slow values on branches too, and so has the very same counts. */
const HUGE: Amount = { values: 250_000, size: 8_000_000 }

/** What the template does with a value. */
export type Purpose = 'output' | 'reading' | 'comparing'

export interface Pass {
  readonly budget: Budget
  /** Set once its values are no longer the document's. */
  readonly sketch?: Sketch
  /** Makes a value that is slow to make, and that no count depends on. */
  slow(place: object, draw: () => Json, purpose: Purpose): Json
  /** Calls a plugin, which must be called once for each value, however many passes there are. */
  foreign(call: () => Json, purpose: Purpose): Json
}

interface Answer {
  value: Json
  /** The stream as the plugin left it. */
  stream: Random
}

/** Gives each slow value randomness of its own, so that leaving one out changes none of the draws after it. */
class Branches {
  private readonly key: number
  private count = 0

  constructor(
    private readonly random: Compilation['random'],
    private readonly trunk: Random,
  ) {
    this.key = trunk.int(0, 2 ** 52)
  }

  draw(draw: () => Json): Json {
    // A value within another stays on that one's branch, and an entity with a seed of its own keeps to its stream.
    if (this.random.stream !== this.trunk) return draw()
    return this.random.from(new Random(`${this.key} ${this.count++}`), draw)
  }

  skip(): void {
    if (this.random.stream === this.trunk) this.count++
  }
}

export class FirstPass implements Pass {
  readonly budget: Budget
  sketch?: Sketch
  private branches?: Branches
  private readonly answers: Answer[] = []

  constructor(
    private readonly compilation: Compilation,
    private readonly trunk: Random,
  ) {
    this.budget = new Budget(compilation)
  }

  slow(place: object, draw: () => Json, purpose: Purpose): Json {
    if (!this.budget.passes(LARGE)) return draw()
    const { sketch, branches } = this.sketching()
    if (purpose === 'reading') return branches.draw(draw)
    if (purpose === 'comparing' && !sketch.isHurried) {
      const value = branches.draw(draw)
      sketch.countComparison(value)
      return value
    }
    const standIn = sketch.standIn(place)
    if (standIn === undefined) return sketch.sample(place, branches.draw(draw))
    branches.skip()
    return standIn
  }

  foreign(call: () => Json, purpose: Purpose): Json {
    if (this.budget.passes(LARGE)) {
      const { sketch, branches } = this.sketching()
      branches.skip()
      if (purpose === 'reading') throw new SketchEnded()
      if (purpose === 'comparing') sketch.hurry()
      // The smallest of values, and a harmless one where it is taken for a size.
      return 0
    }
    const value = call()
    this.answers.push({ value, stream: this.compilation.random.stream.copy() })
    return value
  }

  final(): Pass {
    return new FinalPass(this.compilation, this.trunk, this.budget.passes(HUGE), this.answers.reverse())
  }

  private sketching(): { sketch: Sketch; branches: Branches } {
    const { options, random } = this.compilation
    if (!this.sketch) this.budget.countSketch((this.sketch = new Sketch()), HUGE)
    // With no limit to meet, there is nothing more to learn.
    if (!options.bounded && this.budget.passes(HUGE)) throw new SketchEnded()
    return { sketch: this.sketch, branches: (this.branches ??= new Branches(random, this.trunk)) }
  }
}

class FinalPass implements Pass {
  readonly budget: Budget
  private branches?: Branches

  /** `answers` are those that plugins gave the first pass, the earliest last. */
  constructor(
    private readonly compilation: Compilation,
    private readonly trunk: Random,
    private readonly isHuge: boolean,
    private readonly answers: Answer[],
  ) {
    this.budget = new Budget(compilation)
  }

  slow(_place: object, draw: () => Json): Json {
    if (!this.isHuge || !this.budget.passes(LARGE)) return draw()
    return (this.branches ??= new Branches(this.compilation.random, this.trunk)).draw(draw)
  }

  foreign(call: () => Json): Json {
    const answer = this.answers.pop()
    if (!answer) return this.slow(call, call)
    this.compilation.random.stream.goTo(answer.stream)
    return answer.value
  }
}
