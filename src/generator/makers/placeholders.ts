/** json-schema-faker's `template` keyword, which fills each `#{name}` from the fields beside it. */
import type { Diagnostic } from '../../core/diagnostic.js'
import { getOrCreate } from '../../core/get-or-create.js'
import { asString, asText, own, setOwn, type JsonObject } from '../../core/json.js'
import { childPointer } from '../../core/pointer.js'
import type { Schema } from '../../schema/schema.js'
import type { Planner } from '../planner.js'
import type { Run } from '../run.js'
import type { Shape } from '../shape.js'
import type { ObjectMember } from './members.js'

const PLACEHOLDER = /#\{([^{}]+)\}/g
const MOST_NAMES_SHOWN = 20

/** Warnings are kept by the schema that has the keyword, so that one with many plans warns once of each name. */
const warnings = new WeakMap<Schema, Map<string, Diagnostic>>()

function unknownName({ document }: Planner, holder: Schema, name: string, known: string[]): Diagnostic {
  const shown = `${known.slice(0, MOST_NAMES_SHOWN).join(', ')}${known.length > MOST_NAMES_SHOWN ? ' and more' : ''}`
  const byName = getOrCreate(warnings, holder, () => new Map())
  return getOrCreate(byName, name, () => ({
    ...document.locate(childPointer(holder.pointer, 'template')),
    code: 'unknown-name',
    cause: `There is no field "${name}" beside this one, so #{${name}} is left empty.`,
    remedy: known.length > 0 ? `The fields are ${shown}.` : 'Add one to the same object.',
  }))
}

export function compilePlaceholders(
  planner: Planner,
  shape: Shape,
  members: readonly ObjectMember[],
): ((object: JsonObject, run: Run) => void) | undefined {
  const templated = members.flatMap(({ name, plan }) => {
    const holder = plan.shape.parts.find(({ raw }) => asString(raw.template))
    return holder ? { name, holder, template: asText(holder.raw.template ?? '') } : []
  })
  if (templated.length === 0) return undefined
  // A field that is optional, or hidden in this direction, may be absent and still be meant.
  const declared = new Set([...shape.propertyNames, ...members.map(({ name }) => name)])

  return (object, run) => {
    for (const { name, holder, template } of templated) {
      if (!Object.hasOwn(object, name)) continue
      const text = template.replace(PLACEHOLDER, (_match, key: string) => {
        const value = own(object, key)
        if (value === undefined && !declared.has(key)) {
          const others = [...declared].filter((other) => other !== name)
          run.warnings.add(unknownName(planner, holder, key, others))
        }
        return asText(value ?? '')
      })
      run.recount(object[name], text)
      setOwn(object, name, text)
    }
  }
}
