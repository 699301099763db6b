/** Finds schemas that no value fits. What is proved is an error, and what is only likely is a warning. */
import { canonical, type Json } from '../../core/json.js'
import { LimitError, type Limits } from '../../core/limits.js'
import { conflictIn } from '../../generator/conflict.js'
import type { Generator } from '../../generator/generator.js'
import { Shape } from '../../generator/shape.js'
import { hiddenProperties, referent, type Schema } from '../../schema/schema.js'
import type { DocumentFault } from './fault.js'

const membersOf = ({ ref, allOf = [] }: Schema): Schema[] => [...(ref ? [ref()] : []), ...allOf]

/** Most schemas have only a type and members, which cannot contradict each other. */
const mayConflict = ({ raw, never, ref, required }: Schema): boolean =>
  never === true ||
  (ref ?? required) !== undefined ||
  Object.keys(raw).some((key) => /^(allOf|enum|const|not|min|max|exclusive)/.test(key))

function numberConflict(shape: Shape): string | undefined {
  const types = shape.possibleTypes
  const step = shape.parts.find((part) => part.multipleOf)?.multipleOf ?? (types.includes('number') ? undefined : 1)
  if (step === undefined || types.some((type) => type !== 'number' && type !== 'integer')) return undefined
  // The margin is for quotients such as 0.3 / 0.1.
  const min = Math.max(
    Math.ceil(shape.highest('minimum', -Infinity) / step - 1e-9),
    Math.floor(shape.highest('exclusiveMinimum', -Infinity) / step + 1e-9) + 1,
  )
  const max = Math.min(
    Math.floor(shape.lowest('maximum') / step + 1e-9),
    Math.ceil(shape.lowest('exclusiveMaximum') / step - 1e-9) - 1,
  )
  return min > max ? `no ${step === 1 ? 'integer' : `multiple of ${step}`} lies between its bounds` : undefined
}

function uniqueConflict(shape: Shape): string | undefined {
  const min = shape.highest('minItems', 0)
  const isUnique = shape.parts.some((part) => part.uniqueItems)
  const isTuple = shape.parts.some((part) => part.prefixItems)
  if (min < 2 || shape.possibleTypes.join() !== 'array' || !isUnique || isTuple) return undefined
  const item = new Shape(shape.schemas, shape.item(0))
  const values =
    item.parts.find((part) => part.enum)?.enum ?? (item.possibleTypes.join() === 'boolean' ? [true, false] : undefined)
  const { size } = new Set(values?.map(canonical))
  return values && size < min ? `it needs ${min} different items, and there are only ${size}` : undefined
}

export class Satisfiability {
  private readonly conflicts = new Map<Schema, string | undefined>()

  constructor(
    private readonly generator: Generator,
    private readonly limits: Limits,
  ) {}

  faultOf(schema: Schema): DocumentFault | undefined {
    // `false` is written on purpose, and a conflict is reported where it starts.
    if (schema.never || membersOf(schema).some((member) => this.conflictOf(member))) return undefined
    const about = { code: 'unsatisfiable-schema', pointer: schema.pointer }
    const conflict = this.conflictOf(schema) ?? this.requiredCycle(schema)
    const remedy = 'Loosen one of its rules.'
    if (conflict) return { ...about, severity: 'error', cause: `No value fits this schema: ${conflict}.`, remedy }
    const failure = this.generationFailure(schema)
    return failure && { ...failure, ...about, severity: 'warning' }
  }

  private conflictOf(schema: Schema): string | undefined {
    if (!mayConflict(schema)) return undefined
    if (schema.ref && Object.keys(schema.raw).length === 1 && !schema.ref().ref) return this.conflictOf(schema.ref())
    if (!this.conflicts.has(schema)) this.conflicts.set(schema, this.prove([schema]) ?? this.mergedConflict(schema))
    return this.conflicts.get(schema)
  }

  private prove(roots: Schema[]): string | undefined {
    const { schemas } = this.generator
    const shape = new Shape(schemas, roots)
    const fits = (value: Json): boolean => schemas.validator(shape.schema, 'response').test(value)
    const conflict = conflictIn(shape) ?? numberConflict(shape) ?? uniqueConflict(shape)
    if (conflict) return shape.parts.some((part) => part.toleratesNull) && fits(null) ? undefined : conflict
    const values = shape.parts.find((part) => part.enum)?.enum
    const hasOtherRules = shape.parts.some((part) =>
      Object.keys(part.raw).some((key) => /^(m(in|ax)|exclusive|multipleOf|pattern|format|not)/.test(key)),
    )
    return values && hasOtherRules && !values.some(fits) ? 'no value of its enum keeps its other rules' : undefined
  }

  /** The members of an `allOf` may each say something else of one required property. */
  private mergedConflict(schema: Schema): string | undefined {
    if (!schema.allOf) return undefined
    const shape = new Shape(this.generator.schemas, [schema])
    for (const name of shape.required) {
      const members = shape.property(name)
      const conflict = members.length > 1 && !members.some((member) => this.prove([member])) && this.prove(members)
      if (conflict) return `for the required property "${name}", ${conflict}`
    }
    return undefined
  }

  /** Finds an object that requires another like itself, so that no finite value fits. */
  private requiredCycle(start: Schema): string | undefined {
    const visited = new Set<Schema>()
    const pathBack = (schema: Schema): string[] | undefined => {
      const shape = new Shape(this.generator.schemas, [schema])
      if (shape.declaredTypes?.join() !== 'object' || shape.parts.some((part) => part.toleratesNull)) return undefined
      const optional = [...hiddenProperties(shape.parts, 'request'), ...hiddenProperties(shape.parts, 'response')]
      for (const name of shape.required.filter((each) => !optional.includes(each))) {
        const members = shape.property(name).filter(({ toleratesNull }) => !toleratesNull)
        for (const member of members.map(referent)) {
          if (member === start) return [name]
          const rest = visited.has(member) || !visited.add(member) ? undefined : pathBack(member)
          if (rest) return [name, ...rest]
        }
      }
      return undefined
    }
    const path = start.name !== undefined || start.pointer === '' ? pathBack(start) : undefined
    return path && `it requires another like itself at ${path.join('.')}, without end`
  }

  /** For combinations of rules that the proofs above cannot decide, asks the generator and reports its failure. */
  private generationFailure(schema: Schema): Pick<DocumentFault, 'cause' | 'remedy'> | undefined {
    const { pattern, format, minLength, maxLength, not, contains, oneOf, properties } = schema
    const isText = (pattern ?? format) !== undefined && (minLength ?? maxLength ?? (pattern && format)) !== undefined
    const hasIdenticalBranches = oneOf && new Set(oneOf.map(({ raw }) => canonical(raw))).size === 1 && oneOf.length > 1
    if (!(isText || hasIdenticalBranches || contains || (not && !properties && Object.keys(not.raw).length > 0)))
      return undefined
    const { generator, limits } = this
    const settings = generator.settingsWith({})
    try {
      return generator.produce({ schema, direction: 'response', settings, limits, seed: 1, documented: true }).failure
    } catch (error) {
      if (!(error instanceof LimitError)) throw error
      return { cause: error.diagnostic.cause, remedy: error.diagnostic.remedy }
    }
  }
}
