/** How to make the value at one place. It is compiled on first use, and checks its values in a careful run. */
import type { Json } from '../core/json.js'
import { childPointer } from '../core/pointer.js'
import type { Subject } from '../fake/meanings/subject.js'
import type { Test } from '../schema/ajv.js'
import { referent, type Schema, type TypeName } from '../schema/schema.js'
import { lazily } from '../schema/to-ajv.js'
import { documentedValue } from './documented.js'
import type { Size } from './least-size.js'
import { compileShape, mainType } from './makers/shape-maker.js'
import type { Planner, FieldContext } from './planner.js'
import { LAST_RESORT, type Maker, type Run, type Wish } from './run.js'
import { Shape } from './shape.js'

const ATTEMPTS = 24
const DEFAULT_MAX_DEPTH = 12
const DEFAULT_RECURSIONS = 1
/** Required recursion gets this many more levels to find a branch that ends it. */
const GRACE_RECURSIONS = 3
const DEEPEST = 200

/** The forms in which a scalar from a URL may fit a field. */
function spellings(value: Json): Json[] {
  if (typeof value === 'number' || typeof value === 'boolean') return [value, String(value)]
  return typeof value === 'string' && String(Number(value)) === value ? [value, Number(value)] : [value]
}

export class Plan {
  readonly shape: Shape
  /** The type that its values usually have. */
  readonly type: TypeName
  readonly isContainer: boolean
  readonly accepts: Test
  /** The schema whose recurrence is counted. */
  private readonly anchor?: Schema
  private maker?: Maker
  private leastSize?: Size

  constructor(
    private readonly planner: Planner,
    schemas: readonly Schema[],
    readonly site: FieldContext,
  ) {
    this.shape = new Shape(planner.schemas, schemas)
    this.type = mainType(this.shape, site)
    this.isContainer = this.type === 'object' || this.type === 'array'
    this.accepts = lazily(() => planner.test(this.shape.schema))
    const referring = this.shape.parts.find((part) => part.ref)
    this.anchor = referring
      ? referent(referring)
      : this.shape.parts.find((part) => part.name !== undefined || part.pointer === '')
  }

  get least(): Size {
    return (this.leastSize ??= this.planner.leastSizes.of(this.shape))
  }

  /** The first of these values that fits, in any spelling. */
  adopt(values: readonly Json[]): Json | undefined {
    for (const value of values) {
      const fitting = spellings(value).find(this.accepts)
      if (fitting !== undefined) return fitting
    }
    return undefined
  }

  /** The value that this place is sure to take, where that can be told without making it. */
  foresee(run: Run, wish: Wish | undefined): Json | undefined {
    return (
      (wish?.values && this.adopt(wish.values)) ??
      (run.documented ? documentedValue(this.shape, this.accepts) : undefined)
    )
  }

  /** Whether a value here would be one recurrence of its schema too many. */
  recurs(run: Run): boolean {
    return (
      this.recurrences(run) >
      (this.planner.settings.refDepthMax ?? Math.max(DEFAULT_RECURSIONS, this.planner.settings.refDepthMin ?? 0))
    )
  }

  /** How many values of this schema enclose the one about to be made. */
  recurrences(run: Run): number {
    return (this.anchor && run.enclosing.get(this.anchor)) ?? 0
  }

  /** Makes the value under `key` in its parent. */
  drawAt(key: string | number, run: Run, subject: Subject, wish?: Wish): Json {
    const { trace } = run
    if (!trace) return this.draw(run, subject, wish)
    const parent = trace.pointer
    trace.plans.set((trace.pointer = childPointer(parent, key)), this)
    const value = this.draw(run, subject, wish)
    trace.pointer = parent
    return value
  }

  draw(run: Run, subject: Subject, wish?: Wish): Json {
    run.work++
    run.values++
    if (!this.anchor && !this.isContainer) return this.make(run, subject, wish)

    const { anchor } = this
    const { lean, room, depth } = run
    const { maxDepth = DEFAULT_MAX_DEPTH, refDepthMax = DEFAULT_RECURSIONS, refDepthMin = 0 } = this.planner.settings
    const recurrences = this.recurrences(run)
    const isEndless =
      recurrences > Math.max(refDepthMax, refDepthMin) + GRACE_RECURSIONS || (recurrences > 1 && lean && room < 1e-3)
    if (this.isContainer && (isEndless || depth > DEEPEST)) return this.cutShort(run)
    run.expect(this.least.values - 1, this.least.characters)

    if (anchor) run.enclosing.set(anchor, recurrences + 1)
    run.lean ||= run.depth >= maxDepth || (room < 1 && recurrences >= refDepthMin)
    const value = this.make(run, subject, wish)
    if (anchor) run.enclosing.set(anchor, recurrences)
    run.lean = lean
    run.room = room
    run.depth = depth
    return value
  }

  private cutShort(run: Run): Json {
    const value = [null, [], {}].find(this.accepts)
    run.satisfied = value !== undefined
    return value !== undefined ? value : this.type === 'array' ? [] : {}
  }

  private make(run: Run, subject: Subject, wish: Wish | undefined): Json {
    const granted = wish?.values && this.grant(wish.values)
    if (granted !== undefined) {
      run.satisfied = true
      return run.take(granted)
    }
    this.maker ??= compileShape(this.planner, this.shape, this.site)
    return run.careful ? this.makeCarefully(this.maker, run, subject, wish) : this.maker(run, subject, wish, 0)
  }

  /** Scalars are granted here. Objects and arrays are left to their makers, which also fill in what is missing. */
  private grant(values: readonly Json[]): Json | undefined {
    const [first] = values
    return this.isContainer && typeof first === 'object' && first !== null ? undefined : this.adopt(values)
  }

  private makeCarefully(maker: Maker, run: Run, subject: Subject, wish: Wish | undefined): Json {
    const { values, characters, room, depth, documented } = run
    // What it took last time is what it will take again. Nested plans would otherwise multiply their failed attempts.
    const branches = this.shape.parts.find(({ oneOf }) => oneOf)?.oneOf ?? this
    const start = run.hardWon.has(branches) ? LAST_RESORT : 0
    const first = maker(run, subject, wish, start)
    let value = first
    let isValid = this.accepts(value)
    const ofFirst = { values: run.values, characters: run.characters }
    const attempts = run.hopeless.has(this) ? 0 : ATTEMPTS
    for (let attempt = start + 1; !isValid && attempt <= attempts && run.work < run.workLimit; attempt++) {
      Object.assign(run, { values, characters, room, depth, documented: documented && attempt < 3 })
      value = maker(
        run,
        attempt < 2 ? subject : run.newSubject(),
        attempt <= LAST_RESORT + 2 ? wish : undefined,
        attempt,
      )
      isValid = this.accepts(value)
      if (isValid && attempt >= LAST_RESORT && this.shape.choice) run.hardWon.add(branches)
    }
    run.documented = documented
    if (!isValid && this.shape.parts.some((part) => part.toleratesNull) && this.accepts(null))
      [value, isValid] = [null, true]
    if (!isValid) run.hopeless.add(this)
    run.satisfied = isValid
    // The first attempt is the most believable one.
    if (!isValid) Object.assign(run, ofFirst)
    return isValid ? value : first
  }
}
