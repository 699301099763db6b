/** Names the contradictions that can be seen in a shape without trying values. */
import { canonical, preview } from '../core/json.js'
import { typeOf, type NumericKeyword, type TypeName } from '../schema/schema.js'
import type { Shape } from './shape.js'

const RANGES: [TypeName[], NumericKeyword, NumericKeyword][] = [
  [['number', 'integer'], 'minimum', 'maximum'],
  [['number', 'integer'], 'exclusiveMinimum', 'maximum'],
  [['number', 'integer'], 'minimum', 'exclusiveMaximum'],
  [['number', 'integer'], 'exclusiveMinimum', 'exclusiveMaximum'],
  [['string'], 'minLength', 'maxLength'],
  [['array'], 'minItems', 'maxItems'],
  [['object'], 'minProperties', 'maxProperties'],
]

function conflictFor(type: TypeName, shape: Shape): string | undefined {
  for (const [types, lower, upper] of RANGES) {
    const [min, max] = [shape.highest(lower, -Infinity), shape.lowest(upper)]
    const isEmpty = min > max || (min === max && `${lower}${upper}`.includes('exclusive'))
    if (types.includes(type) && isEmpty) return `${lower} ${min} and ${upper} ${max} leave no ${type}`
  }
  const forbidden =
    type === 'object' ? shape.required.find((name) => shape.property(name).some(({ never }) => never)) : undefined
  return forbidden === undefined ? undefined : `the property "${forbidden}" is required but not allowed`
}

export function conflictIn(shape: Shape): string | undefined {
  if (shape.parts.some(({ never }) => never)) return 'the schema is false'
  const types = shape.possibleTypes
  if (types.length === 0) {
    const written = [...new Set(shape.parts.flatMap(({ type }) => type?.join(' or ') ?? []))]
    return written.length > 1 ? `the types ${written.join(' and ')} exclude each other` : 'every type is excluded'
  }
  const [first, ...others] = shape.parts.flatMap((part) => (part.enum ? [part.enum] : []))
  if (first) {
    const common = others.reduce((values, other) => {
      const allowed = new Set(other.map(canonical))
      return values.filter((value) => allowed.has(canonical(value)))
    }, first)
    if (common.length === 0) return 'the enums have no value in common'
    const fits = common.some(
      (value) => types.includes(typeOf(value)) || (typeof value === 'number' && types.includes('number')),
    )
    if (!fits) return `no value in ${preview(common)} is of type ${types.join(' or ')}`
  }
  const conflicts = types.map((type) => conflictFor(type, shape))
  return conflicts.every(Boolean) ? conflicts[0] : undefined
}
