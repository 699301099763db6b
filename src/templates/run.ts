/** One series of documents from a template: its randomness, its counters, and the document under way. */
import { getOrCreate } from '../core/get-or-create.js'
import { mapValues, type Json, type JsonObject } from '../core/json.js'
import { REPEATABLE_NOW, type Fake } from '../fake/fake.js'
import { Random, type Seed } from '../fake/random.js'
import { Budget } from './budget.js'
import type { Compilation, TemplateLocation } from './location.js'
import { objectSize, punctuationSize, scalarSize } from './sizes.js'
import type { RunSettings } from './types.js'

export class TemplateRun {
  readonly fake: Fake
  readonly random: Random
  budget: Budget
  request: JsonObject = {}
  /** The count of each sequence in the template, which carries on from one document to the next. */
  readonly counters = new Map<object, number>()

  private readonly stream: Random
  private readonly ownStreams = new Map<object, Random>()
  private readonly warned = new Set<TemplateLocation>()

  constructor(
    private readonly compilation: Compilation,
    private readonly settings: RunSettings,
  ) {
    this.fake = compilation.fake
    this.random = compilation.random
    this.stream = new Random(settings.seed)
    this.budget = new Budget(compilation)
  }

  document<T>(produce: (run: TemplateRun) => T, request: JsonObject = {}): T {
    const { now } = this.settings
    this.budget = new Budget(this.compilation)
    this.request = request
    return this.drawingFrom(this.stream, typeof now === 'number' ? now : now(), () => produce(this))
  }

  /** Gives `owner` a random stream of its own, so that its values stay the same when the rest changes. */
  seeded<T>(owner: object, seed: Seed, work: () => T): T {
    const stream = getOrCreate(this.ownStreams, owner, () => new Random(seed))
    return this.drawingFrom(stream, this.settings.repeatableNow ?? REPEATABLE_NOW, work)
  }

  /** The number of times that `owner` has called this before, for taking candidates in turn. */
  turn(owner: object): number {
    const turn = this.counters.get(owner) ?? 0
    this.counters.set(owner, turn + 1)
    return turn
  }

  warnOnce(location: TemplateLocation, cause: string, remedy: string, code: string): void {
    if (this.warned.has(location)) return
    this.warned.add(location)
    location.warn(cause, remedy, code)
  }

  /** Counts a value into the document. It is copied, so that no two places in the output share an object. */
  output(value: Json, location: TemplateLocation, depth = 1): Json {
    if (typeof value !== 'object' || value === null) {
      this.budget.spend(1, scalarSize(value), location)
      return value
    }
    location.checkNesting(depth, 'The generated value')
    if (Array.isArray(value)) {
      this.budget.spend(1, punctuationSize(value.length), location)
      return value.map((member) => this.output(member, location, depth + 1))
    }
    this.budget.spend(1, objectSize(Object.keys(value)), location)
    return mapValues(value, (member) => this.output(member, location, depth + 1))
  }

  private drawingFrom<T>(stream: Random, now: number, work: () => T): T {
    const { random, fake } = this.compilation
    const outer = { stream: random.stream, now: fake.now }
    random.stream = stream
    fake.now = now
    try {
      return work()
    } finally {
      random.stream = outer.stream
      fake.now = outer.now
    }
  }
}

/** Runs a part of the template while compiling, so that its mistakes are reported at the start. */
export function dryRun(location: TemplateLocation, work: (run: TemplateRun) => unknown): void {
  new TemplateRun(location.compilation, { seed: 0, now: REPEATABLE_NOW }).document(work)
}
