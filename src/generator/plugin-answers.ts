/** What plugins answered in a sketch. The body takes those answers, so that a plugin is called once for each value. */
import { remembered } from '../documents/remembered.js'
import type { Random } from '../fake/random.js'
import type { Run } from './run.js'

interface Answers {
  /** Each with the randomness as the plugin left it. */
  given: [value: unknown, random: Random][]
  next: number
}

export class PluginAnswers {
  private readonly byPlace = new Map<object, Answers>()

  /** `place` stands for where in the schema the call is made. */
  static ask<T>(run: Run, place: object, call: () => T): T {
    if (run.maySketch) {
      const value = call()
      const { byPlace } = (run.answers ??= new PluginAnswers())
      remembered(byPlace, place, () => ({ given: [], next: 0 })).given.push([value, run.random.copy()])
      return value
    }
    const answers = run.gaps?.isFilling ? undefined : run.answers?.byPlace.get(place)
    const answer = answers?.given[answers.next++]
    if (!answer) return call()
    run.random.goTo(answer[1])
    return answer[0] as T
  }
}
