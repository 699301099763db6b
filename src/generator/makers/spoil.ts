/** Changes an object as little as it can, so that it stops matching a `not` or a rival `oneOf` branch. */
import { setOwn, type Json, type JsonObject } from '../../documents/json.js'
import type { Schema } from '../../schema/schema.js'
import type { Planner } from '../planner.js'
import type { Run } from '../run.js'
import { Shape } from '../shape.js'
import type { Member } from './members.js'

/** Other branches get their turn before a key is added that this one does not ask for. */
const FIRST_ATTEMPT_WITH_STRAY_KEY = 11
const MOST_PROPERTIES_TRIED = 12
const STRAY_VALUES: Json[] = [null, false, 0, '']

type Change = [name: string, value: Json | undefined]

export function compileSpoiler(
  planner: Planner,
  shape: Shape,
  members: Member[],
): (object: JsonObject, run: Run, attempt: number) => void {
  const { schemas } = planner

  function* changes(exclusion: Schema, run: Run, attempt: number): Generator<Change> {
    const rival = new Shape(schemas, [exclusion, ...(exclusion.anyOf ?? exclusion.oneOf ?? []).slice(0, 1)])
    for (const { name, required } of members) if (!required && rival.required.includes(name)) yield [name, undefined]

    const differing = members.filter(({ name, plan }) =>
      rival.property(name).some((schema) => !plan.shape.parts.includes(schema)),
    )
    for (const { name, plan } of run.random.shuffle(differing).slice(0, MOST_PROPERTIES_TRIED)) {
      const unlike = planner.plan([...plan.shape.roots, schemas.not(schemas.all(rival.property(name)))], plan.site)
      if (run.hopeless.has(unlike)) continue
      const value = unlike.drawAt(name, run, run.newSubject())
      if (run.satisfied) yield [name, value]
    }
    if (attempt < FIRST_ATTEMPT_WITH_STRAY_KEY) return
    for (const name of rival.propertyNames.filter((other) => !shape.propertyNames.includes(other))) {
      for (const value of STRAY_VALUES.filter(planner.test(schemas.all(shape.property(name))))) yield [name, value]
    }
  }

  return (object, run, attempt) => {
    for (const exclusion of shape.exclusions) {
      const matches = planner.test(exclusion)
      if (!matches(object)) continue
      for (const [name, value] of changes(exclusion, run, attempt)) {
        const changed = { ...object }
        const apply = (target: JsonObject): unknown =>
          value === undefined ? delete target[name] : setOwn(target, name, value)
        apply(changed)
        if (matches(changed)) continue
        apply(object)
        break
      }
    }
  }
}
