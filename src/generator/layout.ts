/** Finds the record in a body's schema, through any envelope and list around it. */
import { setOwn, type Json, type JsonObject } from '../core/json.js'
import type { Phase } from '../fake/meanings/timeline.js'
import type { Schema, TypeName } from '../schema/schema.js'
import { defaultsOf } from './documented.js'
import { isSummand, sumRules } from './makers/derived/sums.js'
import { payloadOf } from './makers/envelope.js'
import { fieldKey, membersOf, type ObjectMember } from './makers/members.js'
import { isIdName } from './makers/number.js'
import type { Plan } from './plan.js'

export interface FieldLayout {
  type: TypeName
  phase?: Phase
  default?: Json
  /** The field is required in each branch that has it. */
  isRequired: boolean
  /** The values of its enum that each branch allows. */
  choices: readonly Json[]
  /** A sum is worked out from summands: the record's lines, or its quantity and price. */
  isSum: boolean
  isSummand: boolean
  /** The names of its own fields, if it is an object. */
  members: readonly string[]
  /** The layout of its items, if it is a list of objects. */
  items: () => Layout | undefined
  /** The first of these values that the field can hold in any branch, as a number or as text. */
  firstValid: (values: readonly Json[]) => Json | undefined
}

export interface Layout {
  /** The keys from the body to the record, or to the list of records. */
  at: string[]
  /** The record's named schema, by which two operations can be seen to speak of the same thing. */
  named?: Schema
  fields: Map<string, FieldLayout>
  accepts: (object: JsonObject) => boolean
  /** Works out those of an object's sums that `isFree` allows, in place. */
  addUp: (object: JsonObject, isFree: (field: string) => boolean) => JsonObject
}

/** A list, the whole object, or a record. An object with one of the `identifyingFields` is the record, not an envelope. */
export type Wanted = 'list' | 'whole' | { identifyingFields: readonly string[] }

const DEEPEST_ENVELOPE = 3
const MOST_WRAPPER_MEMBERS = 3

/** The members of an object, and of each of its branches. */
function allMembers({ planner, shape, field }: Plan): ObjectMember[] {
  const { choice } = shape
  const shapes = choice ? choice.branches.map((branch) => shape.with(branch, [choice.key])) : [shape]
  return shapes.flatMap((variant) => membersOf(planner, variant, field))
}

function describe(plan: Plan, members: ObjectMember[], at: string[]): Layout {
  const sums = sumRules(members)
  const byName = new Map<string, [ObjectMember, ...ObjectMember[]]>()
  for (const member of members) {
    const sameNamed = byName.get(member.name)
    if (!sameNamed) byName.set(member.name, [member])
    else if (sameNamed.every((other) => other.plan !== member.plan)) sameNamed.push(member)
  }
  const describeField = (sameNamed: [ObjectMember, ...ObjectMember[]]): FieldLayout => {
    const [{ name, phase, plan: first }, ...others] = sameNamed
    const choices = first.shape.parts.find((part) => part.enum)?.enum ?? []
    return {
      type: first.type,
      phase,
      isRequired: sameNamed.every(({ required }) => required),
      choices: choices.filter((choice) => others.every((other) => other.plan.accepts(choice))),
      isSum: sums.some(({ target }) => target.name === name),
      isSummand: sums.length > 0 && isSummand(sameNamed[0]),
      default: defaultsOf(first.shape)[0],
      members: first.shape.propertyNames,
      items: () => (first.type === 'array' ? layoutOf(first, 'list') : undefined),
      firstValid(values) {
        for (const { plan } of sameNamed) {
          const value = plan.firstValid(values)
          if (value !== undefined) return value
        }
        return undefined
      },
    }
  }
  return {
    at,
    named: plan.shape.parts.find((part) => part.name !== undefined),
    fields: new Map([...byName].map(([name, sameNamed]) => [name, describeField(sameNamed)])),
    accepts: plan.accepts,
    addUp(object, isFree) {
      for (const { target, derive } of sums) {
        const sum = isFree(target.name) ? derive(object) : undefined
        if (sum !== undefined && target.plan.accepts(sum)) setOwn(object, target.name, sum)
      }
      return object
    },
  }
}

/** The record in `{ importTask: {...}, duration }`: the one object of a small body that has no id of its own. */
function namedAfter(resource: string | undefined, members: ObjectMember[]): ObjectMember[] {
  if (!resource || members.length > MOST_WRAPPER_MEMBERS || members.some(({ name }) => isIdName(name))) return []
  return members.filter(({ key, plan }) => plan.type === 'object' && key.startsWith(fieldKey(resource)))
}

export function layoutOf(plan: Plan, wanted: Wanted, at: string[] = []): Layout | undefined {
  if (plan.type === 'array') {
    const item = plan.planner.plan(plan.shape.item(Infinity), plan.field)
    const isOpen = !(item.shape.declaredTypes ?? item.shape.impliedType ?? item.shape.choice)
    return wanted === 'list' && (item.type === 'object' || isOpen) ? describe(item, allMembers(item), at) : undefined
  }
  if (plan.type !== 'object') return undefined
  const members = allMembers(plan)
  const [resource] = plan.field.owners
  // `/domains/{domain}` may well answer `{ domain: {...} }`.
  const isWrapped = ({ key, plan: inner }: ObjectMember): boolean =>
    inner.type === 'object' && key === fieldKey(resource ?? '')
  const identifying = typeof wanted === 'object' ? wanted.identifyingFields : []
  if (wanted === 'whole' || members.some((member) => identifying.includes(member.key) && !isWrapped(member)))
    return describe(plan, members, at)
  const lists = members.filter((member) => member.plan.type === 'array')
  const payload = payloadOf(members, resource)
  const candidates =
    wanted === 'list'
      ? [...(payload ? [payload] : []), ...(lists.length === 1 ? lists : members.length === 1 ? members : [])]
      : payload?.plan.type === 'object'
        ? [payload]
        : namedAfter(resource, members)
  for (const { name, plan: inner } of at.length < DEEPEST_ENVELOPE ? candidates : []) {
    const layout = layoutOf(inner, wanted, [...at, name])
    if (layout && (layout.fields.size > 0 || wanted === 'list')) return layout
  }
  return wanted !== 'list' ? describe(plan, members, at) : undefined
}

/** A collection shown as something other than a list of records: as their ids, or as a map from id to record. */
export interface Index {
  at: string[]
  form: 'ids' | 'map'
}

function indexForm({ planner, type, shape, field }: Plan): Index['form'] | undefined {
  if (type === 'array') return planner.plan(shape.item(Infinity), field).isContainer ? undefined : 'ids'
  const isMap = type === 'object' && shape.propertyNames.length === 0 && !shape.choice
  const entry = shape.property('')
  return isMap && (entry.length === 0 || planner.plan(entry, field).type === 'object') ? 'map' : undefined
}

/** Looks at the body itself, and at a member named after the resource, such as `channelTypes` or `orderIds`. */
export function indexOf(plan: Plan, resource: string): Index | undefined {
  const isHolder = ({ name, key, plan: inner }: ObjectMember, _at: number, all: ObjectMember[]): boolean =>
    inner.isContainer &&
    ([fieldKey(resource), `${fieldKey(resource)}id`].includes(key) || (all.length === 1 && /ids$/i.test(name)))
  const holder = plan.type === 'object' ? allMembers(plan).find(isHolder) : undefined
  const form = indexForm(holder?.plan ?? plan)
  return form && { at: holder ? [holder.name] : [], form }
}
