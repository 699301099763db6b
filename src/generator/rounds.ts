/** The runs that one value takes: a sketch if it is large, a quick run, and careful ones if that breaks the schema. */
import type { Json } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import { amountAsJson, amountWhenSent, refuseIfItMayPass, type SentSize } from '../documents/forecast.js'
import type { DateWindow } from '../fake/meanings/timeline.js'
import type { Random } from '../fake/random.js'
import { conflictIn } from './conflict.js'
import { changesValues, finish } from './finish.js'
import type { GenerateRequest } from './generator.js'
import { forecastOf } from './list-sample.js'
import type { Plan } from './plan.js'
import type { Planner } from './planner.js'
import { Memory, Run } from './run.js'

/** Careful runs together may make this many times the values of the first one, plus a fixed allowance. */
const RETRY_FACTOR = 4
const RETRY_ALLOWANCE = 20_000
/** A run that failed with no conflict to show for it may only have been unlucky. */
const CAREFUL_ROUNDS = 3

type Manner = Partial<Pick<Run, 'maySketch' | 'gaps' | 'answers' | 'careful' | 'workLimit'>>

interface Attempt {
  run: Run
  value: Json
}

const allowanceFor = (work: number): number => work * RETRY_FACTOR + RETRY_ALLOWANCE

export class Rounds {
  private readonly memory: Memory
  private readonly counters: [object, number][]
  private readonly hadIds: boolean

  /** `start` is lent, to note where the randomness stands. */
  constructor(
    private readonly planner: Planner,
    private readonly plan: Plan,
    private readonly order: GenerateRequest,
    private readonly window: DateWindow | undefined,
    private readonly start: Random,
  ) {
    const { counters, ids } = (this.memory = order.memory ?? new Memory())
    this.counters = counters.size > 0 ? [...counters] : []
    this.hadIds = ids.size > 0
    start.goTo(planner.fake.random)
  }

  /** Its run is `satisfied` if the value is valid. */
  best(): Attempt {
    const first = this.attempt({ maySketch: true })
    const isLarge = first.run.gaps !== undefined
    let { run, value } = isLarge ? this.fill(first) : first
    run.satisfied = this.plan.accepts(value)
    let workLeft = allowanceFor(run.work)
    for (let round = run.careful ? 1 : 0; !run.satisfied && round < CAREFUL_ROUNDS && workLeft > 0; round++) {
      if (round > 0 && [...run.hopeless].some(({ shape }) => conflictIn(shape))) break
      try {
        ;({ run, value } = this.again({ careful: true, workLimit: workLeft }))
      } catch (error) {
        // It is too late to refuse a large body. The one that fits is kept, and what is wrong with it is reported.
        if (isLarge && error instanceof LimitError) break
        throw error
      }
      workLeft -= run.work
    }
    return { run, value }
  }

  private fill(sketch: Attempt, manner: Manner = {}): Attempt {
    const { gaps, answers, isFlawed, values } = sketch.run
    if (!gaps) return sketch
    if (!isFlawed) this.judge(sketch)
    // Ids from before the sketch are too many to copy, so its own then stay among them.
    if (!this.hadIds) this.memory.ids.clear()
    this.planner.fake.random.goTo(this.start)
    if (isFlawed) {
      // A careful run may make another size of body, so it gets a sketch of its own.
      const careful = { careful: true, workLimit: allowanceFor(values) }
      return this.fill(this.again({ ...careful, maySketch: true }), careful)
    }
    answers?.forEach((each) => each.rewound())
    return this.again({ ...manner, gaps, answers })
  }

  private judge({ run, value }: Attempt): void {
    const { planner, order } = this
    const amount = forecastOf(value, run)
    const sentSize: SentSize = (part) => (order.sentSize ?? amountAsJson)(finish(planner, part, run))
    const isChanged = order.sentSize !== undefined || changesValues(planner)
    refuseIfItMayPass(isChanged ? amountWhenSent(amount, value, sentSize) : amount, order.limits)
  }

  private again(manner: Manner): Attempt {
    const { counters } = this.memory
    counters.clear()
    for (const [key, count] of this.counters) counters.set(key, count)
    return this.attempt(manner)
  }

  private attempt(manner: Manner): Attempt {
    const { planner, plan, order } = this
    const run = new Run(planner.fake, this.memory, order.limits, order.documented ?? false, this.window)
    Object.assign(run, manner)
    if (changesValues(planner) || planner.extensions.keywords) run.trace = { pointer: '', plans: new Map([['', plan]]) }
    const value = plan.draw(run, run.newSubject(), order.wish ?? { page: {} })
    run.expect(0)
    return { run, value }
  }
}
