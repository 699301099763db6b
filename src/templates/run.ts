/** One series of documents from a template: its randomness, its counters, and the document under way. */
import { SpecimenError } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { setOwn, type Json, type JsonObject } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import type { SentSize } from '../documents/forecast.js'
import { REPEATABLE_NOW, type Fake } from '../fake/fake.js'
import { Random, type Seed } from '../fake/random.js'
import type { Budget } from './budget.js'
import type { Compilation, TemplateLocation } from './location.js'
import { FirstPass, Outgrown, type Pass, type Purpose } from './passes.js'
import { keySize, punctuationSize, scalarSize } from './sizes.js'
import { SketchEnded } from './sketch.js'
import type { RunSettings } from './types.js'

/** A fault that stand-ins may have caused. If it is the template's own, the final pass meets it again. */
const endsSketch = (error: unknown): boolean =>
  error instanceof SketchEnded || (error instanceof SpecimenError && !(error instanceof LimitError))

export class Run {
  readonly fake: Fake
  readonly random: Random
  request: JsonObject = {}
  /** What each occurrence in the template has counted to, from document to document. */
  counters = new Map<object, number>()

  private pass: Pass
  private purpose: Purpose = 'output'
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
    this.pass = new FirstPass(compilation, this.stream)
  }

  get budget(): Budget {
    return this.pass.budget
  }

  /** What is being made only tells whether the document fits, and will be made again. */
  get isSketching(): boolean {
    return this.pass.sketch !== undefined
  }

  /** The document is large, and its sketch has let it pass. */
  get isFinal(): boolean {
    return !(this.pass instanceof FirstPass)
  }

  /** The sketch has no more time for comparisons, and takes every value to be new. */
  get isHurried(): boolean {
    return this.pass.sketch?.isHurried === true
  }

  document(produce: (run: Run) => Json, request: JsonObject = {}, sentSize?: SentSize): Json {
    const { now } = this.settings
    const moment = typeof now === 'number' ? now : now()
    const make = (pass: Pass): Json => {
      Object.assign(this, { pass, request, purpose: 'output' })
      return this.drawingFrom(this.stream, moment, () => produce(this))
    }
    const rewind = this.bookmark()
    for (let first = new FirstPass(this.compilation, this.stream); ; first = first.retake()) {
      try {
        const value = make(first)
        if (!first.sketch) return value
        first.judge(value, sentSize)
      } catch (error) {
        if (!first.sketch || !endsSketch(error)) throw error
      }
      rewind()
      if (first.needsRetake) continue
      try {
        return make(first.final())
      } catch (error) {
        if (!(error instanceof Outgrown)) throw error
      }
      rewind()
    }
  }

  /** Draws from the stream that belongs to `owner`, which starts from `seed` alone. */
  seeded<T>(owner: object, seed: Seed, work: () => T): T {
    const stream = getOrCreate(this.ownStreams, owner, () => new Random(seed))
    return this.drawingFrom(stream, this.settings.repeatableNow ?? REPEATABLE_NOW, work)
  }

  /** 0 the first time that `owner` asks, then 1, and so on. */
  turn(owner: object): number {
    const turn = this.counters.get(owner) ?? 0
    this.counters.set(owner, turn + 1)
    return turn
  }

  /** Makes a value that a sketch may leave out, so `draw` must touch no counter. */
  slow(place: object, draw: () => Json): Json {
    return this.pass.slow(place, draw, this.purpose)
  }

  foreign(place: object, call: () => Json): Json {
    return this.pass.foreign(place, call, this.purpose)
  }

  /** Makes values that the template goes on to look at, so that even a sketch needs the real ones. */
  reading<T>(work: () => T): T {
    return this.making('reading', work)
  }

  /** Makes values that are made again if they equal others. A sketch uses real ones for as long as it has time. */
  comparing<T>(work: () => T): T {
    this.pass.sketch?.countComparison()
    return this.purpose === 'reading' ? work() : this.making('comparing', work)
  }

  warnOnce(site: TemplateLocation, cause: string, remedy: string, code: string): void {
    if (this.isSketching || this.warned.has(site)) return
    this.warned.add(site)
    site.warn(cause, remedy, code)
  }

  /** Counts a value into the document. It is copied, so that no two places in the output share an object. */
  keep(value: Json, site: TemplateLocation, depth = 1): Json {
    const standIn = this.pass.sketch?.latest
    if (standIn?.value === value) {
      this.budget.spend(standIn.values, standIn.size, site)
      return value
    }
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

  private making<T>(purpose: Purpose, work: () => T): T {
    const outer = this.purpose
    this.purpose = purpose
    const result = work()
    this.purpose = outer
    return result
  }

  /** The result puts the randomness and the counters back to where they stand now. */
  private bookmark(): () => void {
    const counters = new Map(this.counters)
    const stream = this.stream.copy()
    const ownStreams = [...this.ownStreams].map(([owner, own]) => [owner, own.copy()] as const)
    return () => {
      this.counters = new Map(counters)
      this.stream.goTo(stream)
      this.ownStreams.clear()
      for (const [owner, own] of ownStreams) this.ownStreams.set(owner, own.copy())
    }
  }

  private drawingFrom<T>(stream: Random, now: number, work: () => T): T {
    const { random, fake } = this.compilation
    const outerNow = fake.now
    fake.now = now
    try {
      return random.from(stream, work)
    } finally {
      fake.now = outerNow
    }
  }
}

/** Tries something out while compiling, to find its mistakes early. */
export function rehearse(site: TemplateLocation, work: (run: Run) => unknown): void {
  new Run(site.compilation, { seed: 0, now: REPEATABLE_NOW }).document((run) => {
    work(run)
    return null
  })
}
