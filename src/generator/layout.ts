/** Finds the record in a body's schema, through any envelope and list around it. */
import type { Json } from '../documents/json.js'
import type { Phase } from '../fake/meanings/timeline.js'
import type { Schema, TypeName } from '../schema/schema.js'
import { defaultsOf } from './documented.js'
import { payloadOf } from './makers/envelope.js'
import { membersOf, type Member } from './makers/members.js'
import type { Plan } from './plan.js'
import type { Planner } from './planner.js'

export interface FieldLayout {
  type: TypeName
  phase?: Phase
  default?: Json
  /** The first of these values that the field can hold, as a number or as text. */
  adopt: (values: readonly Json[]) => Json | undefined
}

export interface Layout {
  /** The keys from the body to the record, or to the list of records. */
  at: string[]
  /** The record's named schema, by which two operations can be seen to speak of the same thing. */
  named?: Schema
  fields: Map<string, FieldLayout>
}

/** A list, the whole object, or a record. An object that has one of the `telltales` among its fields is the record, and no envelope. */
export type Wanted = 'list' | 'whole' | { telltales: readonly string[] }

const DEEPEST_ENVELOPE = 3

/** The members of an object, and of each of its branches. */
function allMembers(planner: Planner, { shape, site }: Plan): Member[] {
  const { choice } = shape
  const shapes = choice ? choice.branches.map((branch) => shape.with(branch, [choice.key])) : [shape]
  return shapes.flatMap((variant) => membersOf(planner, variant, site))
}

function describe(plan: Plan, members: Member[], at: string[]): Layout {
  const fields = new Map<string, FieldLayout>()
  for (const { name, phase, plan: field } of members) {
    if (!fields.has(name))
      fields.set(name, {
        type: field.type,
        phase,
        default: defaultsOf(field.shape)[0],
        adopt: (values) => field.adopt(values),
      })
  }
  return { at, named: plan.shape.parts.find((part) => part.name !== undefined), fields }
}

export function layoutOf(planner: Planner, plan: Plan, wanted: Wanted, at: string[] = []): Layout | undefined {
  if (plan.type === 'array') {
    const item = planner.plan(plan.shape.item(Infinity), plan.site)
    const isOpen = !(item.shape.declaredTypes ?? item.shape.impliedType ?? item.shape.choice)
    return wanted === 'list' && (item.type === 'object' || isOpen)
      ? describe(item, allMembers(planner, item), at)
      : undefined
  }
  if (plan.type !== 'object') return undefined
  const members = allMembers(planner, plan)
  if (wanted === 'whole' || (wanted !== 'list' && members.some(({ key }) => wanted.telltales.includes(key))))
    return describe(plan, members, at)
  const lists = members.filter((member) => member.plan.type === 'array')
  const payload = payloadOf(members, plan.site.owners[0])
  const candidates =
    wanted === 'list'
      ? [...(payload ? [payload] : []), ...(lists.length === 1 ? lists : [])]
      : payload?.plan.type === 'object'
        ? [payload]
        : []
  for (const { name, plan: inner } of at.length < DEEPEST_ENVELOPE ? candidates : []) {
    const layout = layoutOf(planner, inner, wanted, [...at, name])
    if (layout && (layout.fields.size > 0 || wanted === 'list')) return layout
  }
  return wanted !== 'list' ? describe(plan, members, at) : undefined
}
