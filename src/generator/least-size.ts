/** The least that any valid value of a shape holds, so that what cannot be sent is refused before it is made. */
import type { Amount } from '../core/size.js'
import { hiddenProperties, type Direction, type Schema } from '../schema/schema.js'
import { Shape } from './shape.js'

const DEEPEST = 100
const ONE_VALUE: Amount = { values: 1, size: 0 }

export class LeastSizes {
  private readonly known = new Map<Schema, Amount>()

  constructor(private readonly direction: Direction) {}

  of(shape: Shape, depth = 0): Amount {
    if (depth > DEEPEST) return ONE_VALUE
    const { schema } = shape
    let least = this.known.get(schema)
    if (!least) {
      // A recursive schema meets this placeholder, which ends the recursion.
      this.known.set(schema, ONE_VALUE)
      this.known.set(schema, (least = this.measure(shape, depth)))
    }
    return least
  }

  private measure(shape: Shape, depth: number): Amount {
    const [type, ...others] = shape.declaredTypes ?? []
    if (others.length > 0 || shape.parts.some((part) => part.toleratesNull ?? part.enum)) return ONE_VALUE
    if (type === 'string') return { values: 1, size: shape.highest('minLength', 0) }
    const members = type === 'array' ? itemsOf(shape) : type === 'object' ? this.propertiesOf(shape) : []
    return members.reduce((sum, [schemas, times]) => {
      const { values, size } = this.of(new Shape(shape.schemas, schemas), depth + 1)
      return { values: sum.values + times * values, size: sum.size + times * size }
    }, ONE_VALUE)
  }

  private propertiesOf(shape: Shape): [Schema[], times: number][] {
    const hidden = hiddenProperties(shape.parts, this.direction)
    return shape.required.filter((name) => !hidden.includes(name)).map((name) => [shape.property(name), 1])
  }
}

function itemsOf(shape: Shape): [Schema[], times: number][] {
  const length = shape.highest('minItems', 0)
  if (length === 0) return []
  return [[shape.parts.some(({ prefixItems }) => prefixItems) ? [] : shape.item(0), length]]
}
