/** Chooses, for a shape, what makes its values. */
import { SpecimenError, type Diagnostic } from '../../core/diagnostic.js'
import { getOrCreate } from '../../core/get-or-create.js'
import { isObject, own, type Json } from '../../core/json.js'
import { momentMeaning, numberMeaning, textMeaning } from '../../fake/meanings/meaning.js'
import { typeOf, type Schema, type TypeName } from '../../schema/schema.js'
import { lazily } from '../../schema/to-ajv.js'
import { defaultsOf, examplesOf } from '../documented.js'
import type { Planner, FieldContext } from '../planner.js'
import type { Maker, Wish } from '../run.js'
import { Shape, shapeOf } from '../shape.js'
import { isUnknownFormat, slipsOf } from '../typos.js'
import { compileArray } from './array.js'
import { compileBoolean } from './boolean.js'
import { compileChoice, compileConditionals } from './choice.js'
import { withDelegation } from './delegate.js'
import { withKeywords } from './keywords.js'
import { compileNumber } from './number.js'
import { compileObject } from './object.js'
import { compileString } from './string.js'

const NULL_SHARE = 0.1
const EMPTY_VALUES: Record<string, Json> = { string: '', number: 0, integer: 0, boolean: false, object: {}, array: [] }

function guessType(shape: Shape, site: FieldContext): TypeName {
  const [sample] = [
    ...shape.parts.flatMap((part) => part.enum ?? []),
    ...defaultsOf(shape),
    ...examplesOf(shape),
  ].filter((value) => value !== null)
  if (sample !== undefined) return typeOf(sample)
  if (/^(is|has|can)([A-Z_-])/.test(site.name)) return 'boolean'
  return !textMeaning(site) && !momentMeaning(site) && numberMeaning(site) ? 'integer' : 'string'
}

/** The type that a shape's values usually have. A choice counts as a container when any branch is one. */
export function mainType(shape: Shape, site: FieldContext, levels = 3): TypeName {
  const possible = shape.possibleTypes
  const branches = shape.declaredTypes || shape.impliedType || levels === 0 ? undefined : shape.choice?.branches
  if (branches) {
    const types = branches.map(({ include }) => mainType(new Shape(shape.schemas, include), site, levels - 1))
    return (
      types.find((type) => type === 'object' || type === 'array') ?? types.find((type) => type !== 'null') ?? 'null'
    )
  }
  const preferred = shape.declaredTypes ? undefined : (shape.impliedType ?? guessType(shape, site))
  // Where nothing is possible, the best to confess with is what the first part asks for.
  return (
    possible.find((type) => type === preferred) ??
    possible.find((type) => type !== 'null') ??
    possible[0] ??
    shape.parts.find((part) => part.type)?.type?.[0] ??
    'string'
  )
}

function compileType(type: TypeName, planner: Planner, shape: Shape, site: FieldContext): Maker {
  if (type === 'object') return compileObject(planner, shape, site)
  if (type === 'array') return compileArray(planner, shape, site)
  if (type === 'string') return compileString(planner, shape, site)
  if (type === 'boolean') return compileBoolean(site)
  return type === 'null' ? () => null : compileNumber(shape, site, type === 'integer')
}

function compileTypes(planner: Planner, shape: Shape, site: FieldContext): Maker {
  const main = mainType(shape, site)
  const first = compileType(main, planner, shape, site)
  const possible = shape.possibleTypes
  // A schema that describes an object's fields means an object, though strictly a number would satisfy it too.
  const isRecord =
    !shape.declaredTypes && main === 'object' && shape.parts.some((part) => part.properties && part.required)
  if (possible.length <= 1 || isRecord) return first

  const makers = new Map([[main, first]])
  const usual = shape.declaredTypes ? possible.filter((type) => type !== 'null') : [main]
  // A value can fail an exclusion's keywords only if it has the type that they are about.
  const excluded = shape.exclusions.map((exclusion) => shapeOf(shape.schemas, exclusion).impliedType)
  const promising = possible.filter((type) => excluded.includes(type))
  const isUntyped = !(shape.declaredTypes ?? shape.impliedType)
  const isNullable = shape.declaredTypes?.includes('null') === true && !/^(id|uuid|name)$/i.test(site.name)
  return (run, subject, wish, attempt) => {
    const wished = wish?.values?.[0]
    let type = run.documented || usual.length === 1 ? main : run.random.pick(usual)
    if (isUntyped && attempt > 0) type = promising[0] ?? type
    if (attempt > 3)
      type = attempt % 2 === 0 ? run.random.pick(possible) : run.random.pick(promising.length > 0 ? promising : [main])
    else if (typeof wished === 'object' && possible.includes(typeOf(wished))) type = typeOf(wished)
    else if (isNullable && !wish && run.depth > 0) {
      const endsRecursion = run.lean && (type === 'object' || type === 'array')
      if (endsRecursion || (!run.steady && run.random.bool(NULL_SHARE))) return null
    }
    const maker = getOrCreate(makers, type, () => compileType(type, planner, shape, site))
    return maker(run, subject, wish, attempt)
  }
}

function compileEnum(planner: Planner, shape: Shape, site: FieldContext, values: Json[]): Maker {
  const accepted = values.filter(planner.test(shape.schema))
  // An enum is often written on an array when it is meant for the items.
  if (accepted.length === 0 && mainType(shape, site) === 'array') return (run) => run.take(values.slice(0, 1))
  const choices = accepted.length > 0 ? accepted : values
  const first = choices.find((value) => value !== null) ?? null
  return (run, _subject, _wish, attempt) =>
    run.take(run.documented && attempt === 0 && run.variety === 0 ? first : run.random.pick(choices))
}

const asksForContent = (wish: Wish | undefined): boolean =>
  wish !== undefined &&
  Boolean(
    wish.values ??
    wish.identity ??
    wish.fields ??
    wish.filters ??
    (wish.page?.length !== undefined || wish.failure?.isOwn === false),
  )

/** Puts a schema's default and examples before what `maker` makes. */
function withDocumented(planner: Planner, shape: Shape, maker: Maker): Maker {
  const {
    useDefaultValue,
    useExamplesValue,
    replaceEmptyByRandomValue,
    filterExampleDefaults,
    optionalsProbability = 1,
  } = planner.settings
  const defaults = defaultsOf(shape).filter((value) => value !== '' || !replaceEmptyByRandomValue)
  const examples = examplesOf(shape)
  if (defaults.length + examples.length === 0) return maker

  const accepts = lazily(() => planner.test(shape.schema))
  const { required } = shape
  let valid: { first?: Json; always: Json[] } | undefined
  const check = (): NonNullable<typeof valid> => {
    const [goodDefaults, goodExamples] = [defaults.filter(accepts).slice(0, 1), examples.filter(accepts)]
    const always = useDefaultValue && goodDefaults.length > 0 ? goodDefaults : useExamplesValue ? goodExamples : []
    return { first: [...goodDefaults, ...goodExamples][0], always }
  }
  return (run, subject, wish, attempt) => {
    if (attempt > 0 || run.variety > 0 || !(run.documented || useDefaultValue || useExamplesValue))
      return maker(run, subject, wish, attempt)
    const { first, always } = (valid ??= check())
    const value = run.documented ? first : always.length > 0 ? run.random.pick(always) : undefined
    if (value === undefined) return maker(run, subject, wish, attempt)
    if (typeof value === 'object' && asksForContent(wish)) {
      const [wished] = wish?.values ?? []
      const merged = isObject(value) && isObject(wished) ? { ...value, ...wished } : (wished ?? value)
      return maker(run, subject, value === null ? wish : { ...wish, values: [merged] }, attempt)
    }
    if (!filterExampleDefaults || !isObject(value)) return run.take(value)
    const kept = Object.entries(value).filter(
      ([name]) => required.includes(name) || run.random.bool(optionalsProbability),
    )
    return run.take(Object.fromEntries(kept))
  }
}

/** The faults that json-schema-faker's `failOn...` and `ignoreMissingRefs` options make errors of. */
function refuseFaults({ settings, extensions, document }: Planner, { parts }: Shape): void {
  for (const { pointer, danglingRef, unknownType, format } of parts) {
    const refuse = (code: string, cause: string, remedy: string): never => {
      throw new SpecimenError({ ...document.locate(pointer), code, cause, remedy })
    }
    if (danglingRef !== undefined && settings.ignoreMissingRefs === false) {
      refuse(
        'unresolved-ref',
        `The reference "${danglingRef}" leads nowhere.`,
        'Correct it, or set the option ignoreMissingRefs.',
      )
    }
    if (unknownType !== undefined && settings.failOnInvalidTypes) {
      refuse(
        'unknown-type',
        `There is no type "${unknownType}".`,
        'Use string, number, integer, boolean, object, array or null.',
      )
    }
    if (format !== undefined && settings.failOnInvalidFormat && isUnknownFormat(format, extensions)) {
      refuse('unknown-format', `There is no format "${format}".`, 'Correct it, or define it in a plugin.')
    }
  }
}

/** So that a schema with many plans warns once. */
const warningsOf = new WeakMap<Schema, Diagnostic[]>()

function withWarnings({ document, extensions }: Planner, { parts }: Shape, maker: Maker): Maker {
  const warnings = parts.flatMap((part) =>
    getOrCreate(warningsOf, part, () =>
      slipsOf(part, extensions).map((slip) => ({ ...slip, ...document.locate(slip.pointer) })),
    ),
  )
  if (warnings.length === 0) return maker
  return (run, ...rest) => {
    for (const warning of warnings) run.warnings.add(warning)
    return maker(run, ...rest)
  }
}

/** What makes the values of a shape once its choices are settled, or settles the next one. */
export function compileVariant(planner: Planner, shape: Shape, site: FieldContext): Maker {
  refuseFaults(planner, shape)
  const product = planner.settings.defaultInvalidTypeProduct
  if (product !== undefined && shape.parts.some((part) => part.unknownType !== undefined)) {
    return (run) => run.take(typeof product === 'string' ? (own(EMPTY_VALUES, product) ?? product) : product)
  }
  const values = shape.parts.find((part) => part.enum)?.enum
  const { choice, conditionals } = shape
  const plain = (): Maker => compileTypes(planner, shape, site)
  const maker = values
    ? compileEnum(planner, shape, site, values)
    : choice
      ? compileChoice(planner, shape, site, choice)
      : conditionals.length > 0
        ? compileConditionals(planner, shape, site, plain())
        : plain()
  return withWarnings(planner, shape, withDocumented(planner, shape, withKeywords(planner, shape, maker)))
}

export function compileShape(planner: Planner, shape: Shape, site: FieldContext): Maker {
  return withDelegation(planner, shape, compileVariant(planner, shape, site))
}
