/** Makes a value in one quick run. Only if that breaks the schema do validating runs follow, which check every part. */
import type { Json } from '../core/json.js'
import type { DateWindow } from '../fake/meanings/timeline.js'
import { conflictIn } from './conflict.js'
import type { GenerateRequest } from './generator.js'
import type { Plan } from './plan.js'
import type { Planner } from './planner.js'
import { changesValues } from './post-process.js'
import { SequenceState, Run } from './run.js'

/** Validating runs together may make this many times the values of the quick one, plus a fixed allowance. */
const RETRY_FACTOR = 4
const RETRY_ALLOWANCE = 20_000
/** A run that fails, though the schema has no known conflict, may only have been unlucky. */
const MOST_RETRIES = 3

/** The last run and its value. The run is `isValid` if the value is valid. */
export function drawWithRetries(
  planner: Planner,
  plan: Plan,
  { memory = new SequenceState(), limits, documented = false, hint = { page: {} } }: GenerateRequest,
  window: DateWindow | undefined,
): { run: Run; value: Json } {
  const newRun = (): Run => new Run(planner.fake, memory, limits, documented, window)
  function draw(run: Run): Json {
    if (changesValues(planner) || planner.extensions.keywords) run.trace = { pointer: '', plans: new Map([['', plan]]) }
    const value = plan.draw(run, run.newSubject(), hint)
    run.checkLimits()
    return value
  }

  const countersAtStart = [...memory.counters]
  let run = newRun()
  let value = draw(run)
  run.isValid = plan.accepts(value)
  let workLeft = run.work * RETRY_FACTOR + RETRY_ALLOWANCE
  for (let retry = 0; !run.isValid && retry < MOST_RETRIES && workLeft > 0; retry++) {
    if ([...run.failedPlans].some(({ shape }) => conflictIn(shape))) break
    // A value that is thrown away must not leave a gap in the ids.
    memory.counters = new Map(countersAtStart)
    run = newRun()
    run.validating = true
    run.workLimit = workLeft
    value = draw(run)
    workLeft -= run.work
  }
  return { run, value }
}
