/** One series of documents from a template: its randomness, its counters, and the document under way. */
import { setOwn, type Json, type JsonObject } from '../documents/json.js'
import { REPEATABLE_NOW, type Fake } from '../fake/fake.js'
import { Random, type Seed } from '../fake/random.js'
import { Budget } from './budget.js'
import { remembered } from '../documents/remembered.js'
import type { Compilation, Site } from './site.js'
import { keySize, punctuationSize, scalarSize } from './sizes.js'
import type { RunSettings } from './types.js'

export class Run {
  readonly fake: Fake
  readonly random: Random
  budget: Budget
  request: JsonObject = {}

  private readonly stream: Random
  private readonly states = new Map<object, unknown>()

  constructor(
    private readonly compilation: Compilation,
    private readonly settings: RunSettings,
  ) {
    this.fake = compilation.fake
    this.random = compilation.random
    this.stream = new Random(settings.seed)
    this.budget = new Budget(compilation)
  }

  document<T>(produce: (run: Run) => T, request: JsonObject = {}): T {
    const { now } = this.settings
    this.request = request
    this.budget = new Budget(this.compilation)
    return this.drawingFrom(this.stream, typeof now === 'number' ? now : now(), () => produce(this))
  }

  /** Draws from the stream that belongs to `owner`, which starts from `seed` alone. */
  seeded<T>(owner: object, seed: Seed, work: () => T): T {
    const stream = this.state(owner, () => new Random(seed))
    return this.drawingFrom(stream, this.settings.repeatableNow ?? REPEATABLE_NOW, work)
  }

  /** What one occurrence in the template remembers, from document to document. */
  state<T>(owner: object, create: () => T): T {
    return remembered(this.states, owner, create) as T
  }

  /** 0 the first time that `owner` asks, then 1, and so on. */
  turn(owner: object): number {
    return this.state(owner, () => ({ turns: 0 })).turns++
  }

  /** Counts a value into the document. It is copied, so that no two places in the output share an object. */
  keep(value: Json, site: Site, depth = 1): Json {
    if (typeof value !== 'object' || value === null) {
      this.budget.spend(1, scalarSize(value), site)
      return value
    }
    site.checkNesting(depth, 'The generated value')
    if (Array.isArray(value)) {
      this.budget.spend(1, punctuationSize(value.length), site)
      return value.map((member) => this.keep(member, site, depth + 1))
    }
    const keys = Object.keys(value)
    const copy: JsonObject = {}
    this.budget.spend(
      1,
      keys.reduce((size, key) => size + keySize(key), punctuationSize(keys.length)),
      site,
    )
    for (const key of keys) setOwn(copy, key, this.keep(value[key] ?? null, site, depth + 1))
    return copy
  }

  private drawingFrom<T>(stream: Random, now: number, work: () => T): T {
    const { random, fake } = this.compilation
    const [outerStream, outerNow] = [random.stream, fake.now]
    random.stream = stream
    fake.now = now
    try {
      return work()
    } finally {
      random.stream = outerStream
      fake.now = outerNow
    }
  }
}

/** Tries something out while compiling, to find its mistakes early. */
export function rehearse(site: Site, work: (run: Run) => unknown): void {
  new Run(site.compilation, { seed: 0, now: REPEATABLE_NOW }).document(work)
}
