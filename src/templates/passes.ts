/** The ways of making a document's slow values: in the first pass, which may turn into a sketch, and in the final one. */
import type { Json } from '../core/json.js'
import type { Amount } from '../core/size.js'
import { amountWhenSent, refuseIfItMayPass, type SentSize } from '../documents/forecast.js'
import { Answers } from '../fake/answers.js'
import { Random } from '../fake/random.js'
import { Budget } from './budget.js'
import type { Compilation } from './location.js'
import { Sketch, SketchEnded } from './sketch.js'

/** Up to here a document is simply made. To change either of these changes what a seed gives for a huge document. */
const LARGE: Amount = { values: 5000, size: 200_000 }
/** A document whose sketch passes this makes its slow values on branches too, and so has the very same counts. */
const HUGE: Amount = { values: 250_000, size: 8_000_000 }

/** A response that grows to this on what plugins give is sketched again, with them. */
const PLUGINS_MATTER: Amount = { values: 50_000, size: 1_600_000 }

/** The document is turning out much larger than its sketch, which then says nothing of it. */
export class Outgrown extends Error {}

/** What the template does with a value. */
export type Purpose = 'output' | 'reading' | 'comparing'

export interface Pass {
  readonly budget: Budget
  /** Set once its values are no longer the document's. */
  readonly sketch?: Sketch
  /** Makes a value that is slow to make, and that no count depends on. */
  slow(place: object, draw: () => Json, purpose: Purpose): Json
  /** Calls a plugin: once for each value, except that the sketch of a very large response samples it too. */
  foreign(place: object, call: () => Json, purpose: Purpose): Json
}

/** Gives each slow value randomness of its own, so that leaving one out changes none of the draws after it. */
class Branches {
  private readonly key: number
  private readonly branch = new Random(0)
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
    this.branch.seed(`${this.key} ${this.count++}`)
    return this.random.from(this.branch, draw)
  }

  get isDrawing(): boolean {
    return this.random.stream === this.branch
  }

  skip(): void {
    if (this.random.stream === this.trunk) this.count++
  }
}

export class FirstPass implements Pass {
  readonly budget: Budget
  sketch?: Sketch
  private branches?: Branches
  private hasSkippedPlugins = false

  constructor(
    private readonly compilation: Compilation,
    private readonly trunk: Random,
    private readonly answers = new Answers<Json>(),
    private readonly isRetake = false,
  ) {
    this.budget = new Budget(compilation)
  }

  /** The sketch left out what plugins give, and then proved too large to do without it. */
  get needsRetake(): boolean {
    return this.hasSkippedPlugins && this.isHugeAndBounded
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

  foreign(place: object, call: () => Json, purpose: Purpose): Json {
    if (!this.budget.passes(LARGE)) {
      const { stream } = this.compilation.random
      return this.answers.replay(stream, () => this.answers.record(call(), stream))
    }
    const { sketch, branches } = this.sketching()
    if (this.isRetake || this.isHugeAndBounded) return branches.isDrawing ? call() : this.slow(place, call, purpose)
    this.hasSkippedPlugins = true
    branches.skip()
    if (purpose === 'reading') throw new SketchEnded()
    if (purpose === 'comparing') sketch.hurry()
    // The smallest of values, and a harmless one where it is taken for a size.
    return 0
  }

  /** Takes the value of a sketch that came to its end. */
  judge(value: Json, sentSize: SentSize | undefined): void {
    if (!this.sketch || !this.isHugeAndBounded || this.hasSkippedPlugins) return
    const { limits, source } = this.compilation
    const amount = this.sketch.judged(this.budget.mark())
    refuseIfItMayPass(sentSize ? amountWhenSent(amount, value, sentSize) : amount, limits, source.locate(''))
  }

  retake(): FirstPass {
    return new FirstPass(this.compilation, this.trunk, this.answers.rewound(), true)
  }

  final(): Pass {
    const { compilation, trunk } = this
    const answers = this.answers.rewound()
    if (this.isRetake || this.budget.passes(HUGE))
      return new FinalPass(compilation, trunk, answers, { isBranched: true })
    const withPlugins = compilation.options.bounded ? PLUGINS_MATTER : undefined
    return new FinalPass(compilation, trunk, answers, { ceiling: this.hasSkippedPlugins ? withPlugins : HUGE })
  }

  private get isHugeAndBounded(): boolean {
    return this.compilation.options.bounded === true && this.budget.passes(HUGE)
  }

  private sketching(): { sketch: Sketch; branches: Branches } {
    const { options, random } = this.compilation
    if (!this.sketch) this.budget.countSketch((this.sketch = new Sketch()), HUGE)
    // With no limit to meet, there is nothing more to learn.
    if (!options.bounded && this.budget.passes(HUGE)) throw new SketchEnded()
    if (this.needsRetake) throw new SketchEnded()
    return { sketch: this.sketch, branches: (this.branches ??= new Branches(random, this.trunk)) }
  }
}

class FinalPass implements Pass {
  readonly budget: Budget
  private branches?: Branches

  constructor(
    private readonly compilation: Compilation,
    private readonly trunk: Random,
    private readonly answers: Answers<Json>,
    private readonly manner: { isBranched?: boolean; ceiling?: Amount },
  ) {
    this.budget = new Budget(compilation)
  }

  slow(_place: object, draw: () => Json): Json {
    const { isBranched, ceiling } = this.manner
    if (ceiling && this.budget.passes(ceiling)) throw new Outgrown()
    if (!isBranched || !this.budget.passes(LARGE)) return draw()
    return (this.branches ??= new Branches(this.compilation.random, this.trunk)).draw(draw)
  }

  foreign(place: object, call: () => Json): Json {
    return this.answers.replay(this.compilation.random.stream, () => this.slow(place, call))
  }
}
