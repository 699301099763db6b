/** Tells, from the schemas alone, that every value of one must match another. It errs towards saying no. */
import { conjuncts, type Schema } from '../schema/schema.js'
import { admits, Shape } from './shape.js'

const DEEPEST = 3
/** What is compared below, and what does not narrow a schema. */
const UNDERSTOOD = new Set('type required properties id pointer raw name ref allOf toleratesNull'.split(' '))

const isUnderstood = (part: Schema): boolean =>
  Object.entries(part).every(([keyword, value]) => value === undefined || UNDERSTOOD.has(keyword))

export function implies(shape: Shape, other: Schema, depth = 0): boolean {
  if (depth > DEEPEST || shape.parts.some(({ toleratesNull }) => toleratesNull)) return false
  const follows = (part: Schema): boolean => {
    if (shape.parts.includes(part)) return true
    const { type, required = [], properties = [] } = part
    return (
      required.every((name) => shape.required.includes(name)) &&
      isUnderstood(part) &&
      (!type || shape.possibleTypes.every((possible) => admits(type, possible))) &&
      [...properties].every(([name, member]) =>
        implies(new Shape(shape.schemas, shape.property(name)), member, depth + 1),
      )
    )
  }
  return [...conjuncts(other)].every(follows)
}
