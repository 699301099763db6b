/** Changes an object as little as it can, so that it stops matching a `not` or another branch of a `oneOf`. */
import { getOrCreate } from '../../core/get-or-create.js'
import { canonical, own, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { Schema } from '../../schema/schema.js'
import type { Plan } from '../plan.js'
import type { Planner } from '../planner.js'
import { LAST_RESORT, type Run } from '../run.js'
import { Shape, shapeOf } from '../shape.js'
import type { ObjectMember } from './members.js'

const MOST_PROPERTIES_TRIED = 12
const FILLER_VALUES: Json[] = [null, false, 0, '']

type Change = [name: string, value: Json | undefined]

interface Comparison {
  excluded: Shape
  /** The object's members that the excluded schema says something else about. */
  differing: ObjectMember[]
  /** The excluded schema's properties that the object's own schema does not name. */
  undeclared: string[]
}

function apply(object: JsonObject, [name, value]: Change): JsonObject {
  if (value === undefined) delete object[name]
  else setOwn(object, name, value)
  return object
}

const assertionTexts = new WeakMap<JsonObject, string>()

const withoutProse = (raw: JsonObject): string =>
  getOrCreate(assertionTexts, raw, () => canonical({ ...raw, description: null, title: null, example: null }))

export function compileAvoidMatch(
  planner: Planner,
  shape: Shape,
  members: ObjectMember[],
): (object: JsonObject, run: Run, attempt: number) => void {
  const { schemas } = planner
  const comparisons = new Map<Schema, Comparison>()

  function compare(exclusion: Schema): Comparison {
    const [branch] = exclusion.anyOf ?? exclusion.oneOf ?? []
    const excluded = branch ? new Shape(schemas, [exclusion, branch]) : shapeOf(schemas, exclusion)
    const differs = (schema: Schema, { shape: { parts } }: Plan): boolean =>
      !parts.some(({ raw }) => raw === schema.raw || withoutProse(raw) === withoutProse(schema.raw))
    const differing = members.filter(({ name, plan }) =>
      excluded.property(name).some((schema) => differs(schema, plan)),
    )
    const undeclared = excluded.propertyNames.filter((name) => !shape.propertyNames.includes(name))
    return { excluded, differing, undeclared }
  }

  function* changes(exclusion: Schema, run: Run, attempt: number): Generator<Change> {
    const { excluded, differing, undeclared } = getOrCreate(comparisons, exclusion, () => compare(exclusion))
    for (const { name, required } of members) if (!required && excluded.required.includes(name)) yield [name, undefined]

    for (const { name, plan } of run.random.shuffle(differing).slice(0, MOST_PROPERTIES_TRIED)) {
      const mismatch = schemas.not(schemas.all(excluded.property(name)))
      const mismatching = planner.plan([...plan.shape.roots, mismatch], plan.field)
      if (run.failedPlans.has(mismatching)) continue
      const value = mismatching.drawAt(name, run, run.newSubject())
      if (run.isValid) yield [name, value]
    }
    if (attempt < LAST_RESORT) return
    for (const name of undeclared) {
      for (const value of FILLER_VALUES.filter(planner.test(schemas.all(shape.property(name))))) yield [name, value]
    }
  }

  function firstThatHelps(object: JsonObject, exclusion: Schema, run: Run, attempt: number): Change | undefined {
    const matches = planner.test(exclusion)
    for (const change of changes(exclusion, run, attempt)) if (!matches(apply({ ...object }, change))) return change
    return undefined
  }

  return (object, run, attempt) => {
    for (const exclusion of shape.exclusions) {
      if (!planner.test(exclusion)(object)) continue
      const { values, characters } = run
      const change = firstThatHelps(object, exclusion, run, attempt)
      // The values that were only tried are no part of the body.
      Object.assign(run, { values, characters })
      if (!change) continue
      run.recount(own(object, change[0]), change[1])
      apply(object, change)
    }
  }
}
