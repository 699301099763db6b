/** The moment of something that has not happened is null: most records are not deleted, and an open task is not completed. */
import { own, type JsonObject } from '../../../documents/json.js'
import { plainName, wordSet, wordsOf } from '../../../fake/words.js'
import type { Run } from '../../run.js'
import type { Member } from '../members.js'
import type { Rule } from './rule.js'

const RARE = wordSet(`deleted removed trashed discarded archived canceled cancelled banned blocked locked suspended
  disabled deactivated revoked refunded failed rejected voided`)
const RARE_SHARE = 0.1
const ENDINGS = wordSet('completed finished closed resolved merged paid shipped delivered published')
const EARLY_STATES = wordSet('new open draft pending todo queued waiting scheduled running doing inprogress')

export function eventRules(members: readonly Member[]): Rule[] {
  const status = members.find(({ name, plan }) => /^(status|state)$/i.test(name) && plan.type === 'string')
  const stateOf = (object: JsonObject): string | undefined => {
    const state = status && own(object, status.name)
    return typeof state === 'string' ? plainName(state) : undefined
  }
  return members.flatMap((target): Rule | [] => {
    const word = target.phase && wordsOf(target.name).find((each) => RARE.has(each) || ENDINGS.has(each))
    if (!word || !target.plan.accepts(null)) return []
    const flag = members.find(({ key, plan }) => plan.type === 'boolean' && (key === word || key === `is${word}`))
    const hasHappened = (object: JsonObject, run: Run): boolean => {
      if (flag && Object.hasOwn(object, flag.name)) return object[flag.name] === true
      const state = stateOf(object)
      if (!RARE.has(word)) return !EARLY_STATES.has(state ?? '')
      // Five letters are enough, and the same in "canceled" and "cancelled".
      return state === undefined ? !run.steady && run.random.bool(RARE_SHARE) : state.startsWith(word.slice(0, 5))
    }
    return { target, derive: (object, run) => (hasHappened(object, run) ? undefined : null) }
  })
}
