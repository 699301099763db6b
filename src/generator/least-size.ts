/** The least that any valid value of a shape holds, so that what cannot be sent is refused before it is made. */
import { hiddenProperties, type Direction, type Schema } from '../schema/schema.js'
import { Shape } from './shape.js'

export interface Size {
  values: number
  characters: number
}

const DEEPEST = 100
const ONE_VALUE: Size = { values: 1, characters: 0 }

export class LeastSizes {
  private readonly known = new Map<Schema, Size>()

  constructor(private readonly direction: Direction) {}

  of(shape: Shape, depth = 0): Size {
    if (depth > DEEPEST) return ONE_VALUE
    const { schema } = shape
    let size = this.known.get(schema)
    if (!size) {
      // What a schema that holds itself finds here.
      this.known.set(schema, ONE_VALUE)
      this.known.set(schema, (size = this.measure(shape, depth)))
    }
    return size
  }

  private measure(shape: Shape, depth: number): Size {
    const [type, ...others] = shape.declaredTypes ?? []
    if (others.length > 0 || shape.parts.some((part) => part.toleratesNull ?? part.enum)) return ONE_VALUE
    if (type === 'string') return { values: 1, characters: shape.highest('minLength', 0) }
    const members = type === 'array' ? itemsOf(shape) : type === 'object' ? this.propertiesOf(shape) : []
    return members.reduce((sum, [schemas, times]) => {
      const { values, characters } = this.of(new Shape(shape.schemas, schemas), depth + 1)
      return { values: sum.values + times * values, characters: sum.characters + times * characters }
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
