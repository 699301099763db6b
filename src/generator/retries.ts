/** Makes a value in one quick run. Only if that breaks the schema do careful runs follow, which check every part. */
import type { Json } from '../core/json.js'
import type { DateWindow } from '../fake/meanings/timeline.js'
import { conflictIn } from './conflict.js'
import { changesValues } from './finish.js'
import type { GenerateRequest } from './generator.js'
import type { Plan } from './plan.js'
import type { Planner } from './planner.js'
import { Memory, Run } from './run.js'

/** Careful runs together may make this many times the values of the quick one, plus a fixed allowance. */
const RETRY_FACTOR = 4
const RETRY_ALLOWANCE = 20_000
/** A run that failed with no conflict to show for it may only have been unlucky. */
const MOST_RETRIES = 3

/** The last run and its value. The run is `satisfied` if the value is valid. */
export function drawWithRetries(
  planner: Planner,
  plan: Plan,
  { memory = new Memory(), limits, documented = false, wish = { page: {} } }: GenerateRequest,
  window: DateWindow | undefined,
): { run: Run; value: Json } {
  const newRun = (): Run => new Run(planner.fake, memory, limits, documented, window)
  function draw(run: Run): Json {
    if (changesValues(planner) || planner.extensions.keywords) run.trace = { pointer: '', plans: new Map([['', plan]]) }
    const value = plan.draw(run, run.newSubject(), wish)
    run.expect(0)
    return value
  }

  const countersAtStart = [...memory.counters]
  let run = newRun()
  let value = draw(run)
  run.satisfied = plan.accepts(value)
  let workLeft = run.work * RETRY_FACTOR + RETRY_ALLOWANCE
  for (let retry = 0; !run.satisfied && retry < MOST_RETRIES && workLeft > 0; retry++) {
    if ([...run.hopeless].some(({ shape }) => conflictIn(shape))) break
    // A value that is thrown away must not leave a gap in the ids.
    memory.counters = new Map(countersAtStart)
    run = newRun()
    run.careful = true
    run.workLimit = workLeft
    value = draw(run)
    workLeft -= run.work
  }
  return { run, value }
}
