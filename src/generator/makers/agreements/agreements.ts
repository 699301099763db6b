/** Makes the finished fields of an object agree, where one follows from others. What was asked for or written stays. */
import { isObject, own, setOwn, type Json, type JsonObject } from '../../../core/json.js'
import { defaultsOf, examplesOf } from '../../documented.js'
import type { Planner } from '../../planner.js'
import type { Run, Wish } from '../../run.js'
import type { Member } from '../members.js'
import { eventRules } from './events.js'
import { figureRules } from './figures.js'
import type { Rule } from './rule.js'
import { sumRules } from './sums.js'

const DICTATING = /faker|chance|autoIncrement|jsonPath|^template$/

/** `assigneeId` is the id of the `assignee` beside it. */
function referenceRules(members: readonly Member[]): Rule[] {
  return members.flatMap(({ name, key, plan }): Rule | [] => {
    const target =
      plan.type === 'object' && members.find((other) => other.key === `${key}id` && !other.plan.isContainer)
    if (!target) return []
    return {
      target,
      derive(object) {
        const held = own(object, name)
        return isObject(held) ? held.id : undefined
      },
    }
  })
}

/** Spring says both `sorted` and `unsorted`. */
function oppositeRules(members: readonly Member[]): Rule[] {
  const flags = members.filter(({ plan }) => plan.type === 'boolean')
  return flags.flatMap(({ name }): Rule | [] => {
    const target = flags.find((other) => other.name === `un${name}`)
    return target ? { target, derive: (object) => own(object, name) === false } : []
  })
}

export type Agree = (
  object: JsonObject,
  run: Run,
  wishes: ReadonlyMap<Member, Wish> | undefined,
  filters: Wish['filters'],
) => void

export function compileAgreements({ extensions }: Planner, members: readonly Member[]): Agree | undefined {
  const isDictating = (keyword: string): boolean =>
    DICTATING.test(keyword) || own(extensions.keywords, keyword.replace(/^x-/, '')) !== undefined
  const rules = [
    ...referenceRules(members),
    ...oppositeRules(members),
    ...figureRules(members),
    ...sumRules(members),
    ...eventRules(members),
  ]
    .filter(({ target }) => !target.plan.shape.parts.some(({ raw }) => Object.keys(raw).some(isDictating)))
    .map(({ target, derive }) => {
      const { shape } = target.plan
      return { target, derive, documented: new Set<Json>([...defaultsOf(shape), ...examplesOf(shape)]) }
    })
  if (rules.length === 0) return undefined

  return (object, run, wishes, filters) => {
    for (const { target, derive, documented } of rules) {
      const made = own(object, target.name)
      if (made === undefined || documented.has(made) || wishes?.get(target)?.values) continue
      const derived = derive(object, run, filters)
      const fitting = derived === undefined || derived === made ? undefined : target.plan.adopt([derived])
      if (fitting !== undefined) setOwn(object, target.name, fitting)
    }
  }
}
