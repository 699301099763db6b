/** The state of making one value, and what the caller would like that value to be. */
import type { Diagnostic } from '../core/diagnostic.js'
import type { Json } from '../core/json.js'
import { LimitError, type Limits } from '../core/limits.js'
import { NOTHING, roughAmountOf } from '../core/size.js'
import type { Fake } from '../fake/fake.js'
import { Subject } from '../fake/meanings/subject.js'
import type { DateWindow } from '../fake/meanings/timeline.js'
import type { Random } from '../fake/random.js'
import type { Plan } from './plan.js'

/** Wishes are granted only where the schema allows. Field names are keyed by `fieldKey`. */
export interface Wish {
  /** For this value: the first that fits. An object or array is granted member by member. */
  values?: readonly Json[]
  /** What identifies the record, and the fields to try before the usual ones. */
  identity?: { value: Json; names: readonly string[] }
  /** For fields of the record, or of every record in a list. */
  fields?: ReadonlyMap<string, readonly Json[]>
  /** Each record takes one of a filter's values. */
  filters?: ReadonlyMap<string, readonly Json[]>
  /** The value is a stored record: an optional field that it lacks stays out. */
  exact?: boolean
  /** The keys that lead through an envelope to what the wish is for, where the caller knows them. */
  at?: readonly string[]
  /** Present on the way to the main list. */
  page?: Page
  failure?: Failure
}

/** What an error response is about. */
export interface Failure {
  status: number
  /** The schema was written for this status alone. */
  isOwn: boolean
  /** What is wrong with the request. */
  faults?: readonly Fault[]
  /** The value is the list of them. */
  isList?: boolean
  /** Set within a list of the faults: the one that this item tells of. */
  fault?: Fault
}

export interface Fault {
  /** Such as `["body", "address", "zip"]`. */
  location: readonly string[]
  code: string
  message: string
}

export interface Page {
  length?: number
  limit?: number
  offset?: number
  number?: number
  /** 0 or 1. */
  firstNumber?: number
  /** The length of the list that is already made, for the objects that describe it. */
  listed?: number
  /** Known for stored records only. */
  total?: number
  next?: Neighbour
  previous?: Neighbour
  first?: Neighbour
  last?: Neighbour
}

/** Another page, in each way that a field may name it. */
export interface Neighbour {
  /** Absent where the operation has no parameter that leads there. */
  url?: string
  cursor: string
  number: number
  offset: number
}

/** What lasts from one value to the next. */
export class Memory {
  /** The last number of each `autoIncrement` and of each integer id. */
  counters = new Map<object, number>()
  /** The ids made so far at each place where a pattern or a length leaves few enough for them to repeat. */
  readonly ids = new Map<object, Set<string>>()

  constructor(readonly keywordStates = new Map<string, Record<string, unknown>>()) {}
}

/** Makes a value. `attempt` counts from 0; later attempts give up more of what is nice for what is valid. */
export type Maker = (run: Run, subject: Subject, wish: Wish | undefined, attempt: number) => Json

/** The attempt from which an object may get a key that it does not ask for, to stop matching a rival branch. */
export const LAST_RESORT = 8

/** About how many values a body gets before optional objects and lists are left out. */
const ROOM = 2400

export class Run {
  readonly random: Random
  /** Take defaults and examples, the first enum value and the first branch. */
  documented: boolean
  /** The same request must give the same answer, so lists have a settled length and nothing is null by chance. */
  readonly steady: boolean
  /** Check each value as it is made. */
  careful = false
  /** In a careful run, whether the value last made fits its schema. */
  satisfied = true
  /** Values that the current part of the body may still spend. */
  room = ROOM
  /** Make only what is required, and scalars. */
  lean = false
  depth = 0
  /** How many times the current value was made again only to differ from its neighbours. */
  variety = 0
  values = 0
  characters = 0
  /** Values made so far, those thrown away included. */
  work = 0
  /** Where retrying stops. */
  workLimit = Infinity
  /** The length of the main list, once it is made. */
  listLength?: number
  /** How many times each named schema encloses the current value. */
  readonly enclosing = new Map<object, number>()
  /** Plans that found no valid value, and get no more retries. */
  readonly hopeless = new Set<Plan>()
  /** The lists of `oneOf` branches, or else the plans, that found one only as a last resort. */
  readonly hardWon = new Set<object>()
  readonly warnings = new Set<Diagnostic>()
  /** The pointer of the current value and the plan of every value, kept only when a keyword or an option reads them. */
  trace?: { pointer: string; plans: Map<string, Plan> }

  constructor(
    readonly fake: Fake,
    readonly memory: Memory,
    readonly limits: Limits,
    documented: boolean,
    private readonly window?: DateWindow,
  ) {
    this.random = fake.random
    this.documented = this.steady = documented
  }

  newSubject(): Subject {
    return new Subject(this.fake, this.window)
  }

  /** Counts what is in a value that was not made here, such as an example. Its place has been counted already. */
  take<T extends Json>(value: T): T {
    if (typeof value === 'string') this.characters += value.length
    else if (typeof value === 'object' && value !== null) {
      const { values, size } = roughAmountOf(value)
      this.values += values - 1
      this.work += values - 1
      this.characters += size
    }
    return value
  }

  /** Counts `next` in place of `previous`, and refuses a body that has grown past a limit. Undefined is no value. */
  recount(previous: Json | undefined, next: Json | undefined): void {
    const removed = previous === undefined ? NOTHING : roughAmountOf(previous)
    const added = next === undefined ? NOTHING : roughAmountOf(next)
    this.values += added.values - removed.values
    this.characters += added.size - removed.size
    this.expect(0)
  }

  /** Refuses before allocating what cannot be sent. */
  expect(values: number, characters = 0): void {
    if (this.values + values > this.limits.responseValues)
      throw new LimitError('responseValues', this.limits, 'The generated body')
    if (this.characters + characters > this.limits.responseSize)
      throw new LimitError('responseSize', this.limits, 'The generated body')
  }
}
