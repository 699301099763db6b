/** A body takes what plugins answered in its sketch, so that a plugin is called once for each value. */
import { getOrCreate } from '../core/get-or-create.js'
import { Answers } from '../fake/answers.js'
import type { Run } from './run.js'

/** `place` stands for where in the schema the call is made. */
export function askPlugin<T>(run: Run, place: object, call: () => T): T {
  if (run.maySketch) {
    const answers = getOrCreate((run.answers ??= new Map<object, Answers<unknown>>()), place, () => new Answers())
    return answers.record(call(), run.random) as T
  }
  const answers = run.gaps?.isFilling ? undefined : run.answers?.get(place)
  return answers ? (answers.replay(run.random, call) as T) : call()
}
