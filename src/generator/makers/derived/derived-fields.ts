/** Recomputes the fields of a finished object that follow from others. A hinted value or an example is kept. */
import { asObject, own, setOwn, type Json, type JsonObject } from '../../../core/json.js'
import { defaultsOf, examplesOf } from '../../documented.js'
import type { Hint } from '../../hint.js'
import type { Planner } from '../../planner.js'
import type { Run } from '../../run.js'
import type { ObjectMember } from '../members.js'
import { eventRules } from './events.js'
import { relatedNumberRules } from './related-numbers.js'
import { sumRules } from './sums.js'

/** How one field follows from the others. Undefined leaves it as it was made. */
export interface Rule {
  target: ObjectMember
  derive: (object: JsonObject, run: Run, filters: Hint['filters']) => Json | undefined
}

/** A field with one of these keywords has its own source of values, and is never derived. */
const SOURCE_KEYWORD = /faker|chance|autoIncrement|jsonPath|^template$/

/** `assigneeId` is the id of the `assignee` beside it. */
function referenceRules(members: readonly ObjectMember[]): Rule[] {
  return members.flatMap(({ name, key, plan }): Rule | [] => {
    const target =
      plan.type === 'object' && members.find((other) => other.key === `${key}id` && !other.plan.isContainer)
    return target ? { target, derive: (object) => asObject(own(object, name)).id } : []
  })
}

/** `unsorted` is the opposite of the `sorted` beside it, as in Spring's pages. */
function oppositeRules(members: readonly ObjectMember[]): Rule[] {
  const flags = members.filter(({ plan }) => plan.type === 'boolean')
  return flags.flatMap(({ name }): Rule | [] => {
    const target = flags.find((other) => other.name === `un${name}`)
    return target ? { target, derive: (object) => own(object, name) === false } : []
  })
}

export type DeriveFields = (
  object: JsonObject,
  run: Run,
  hints: ReadonlyMap<ObjectMember, Hint> | undefined,
  filters: Hint['filters'],
) => void

export function compileDerivedFields(
  { extensions }: Planner,
  members: readonly ObjectMember[],
): DeriveFields | undefined {
  const isSource = (keyword: string): boolean =>
    SOURCE_KEYWORD.test(keyword) || own(extensions.keywords, keyword.replace(/^x-/, '')) !== undefined
  const rules = [
    ...referenceRules(members),
    ...oppositeRules(members),
    ...relatedNumberRules(members),
    ...sumRules(members),
    ...eventRules(members),
  ]
    .filter(({ target }) => !target.plan.shape.parts.some(({ raw }) => Object.keys(raw).some(isSource)))
    .map(({ target, derive }) => {
      const { shape } = target.plan
      return { target, derive, documented: new Set<Json>([...defaultsOf(shape), ...examplesOf(shape)]) }
    })
  if (rules.length === 0) return undefined

  return (object, run, hints, filters) => {
    for (const { target, derive, documented } of rules) {
      const made = own(object, target.name)
      if (made === undefined || documented.has(made) || hints?.get(target)?.values) continue
      const derived = derive(object, run, filters)
      const fitting = derived === undefined || derived === made ? undefined : target.plan.firstValid([derived])
      if (fitting !== undefined) setOwn(object, target.name, fitting)
    }
  }
}
