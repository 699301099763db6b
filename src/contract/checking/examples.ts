/** Finds examples and defaults that break their schema. */
import { asArray, parseJsonText, preview, type Json } from '../../core/json.js'
import type { Limits } from '../../core/limits.js'
import { childPointer, valueAt } from '../../core/pointer.js'
import type { Generator } from '../../generator/generator.js'
import type { Blueprint } from '../../mock/blueprint.js'
import { exampleValue } from '../../mock/render/examples.js'
import { inlineRefs } from '../../openapi/examples.js'
import { syntaxOf } from '../../openapi/media-types.js'
import type { Example, Media, Parameter } from '../../openapi/model.js'
import type { Problem } from '../../schema/explain.js'
import type { Direction, Schema } from '../../schema/schema.js'
import { checkBody } from '../../validation/body.js'
import { Coercer, allowsType } from '../../validation/coerce.js'
import { parameterViolations } from '../draft.js'
import type { DocumentFault } from './fault.js'

const REMEDY = 'Correct one of the two.'

export function invalidExample(pointer: string | undefined, cause: string): DocumentFault {
  return { severity: 'error', code: 'invalid-example', pointer, cause, remedy: REMEDY }
}

/** `label` is how the message names the value, such as `example "cat"`. */
function faultAt({ document }: Generator, pointer: string, label: string, problems: Problem[]): DocumentFault[] {
  // Descriptions often rely on a oneOf whose branches overlap, and its examples are not to blame.
  const [first, ...others] = problems.toSorted((a, b) => Number(a.keyword === 'oneOf') - Number(b.keyword === 'oneOf'))
  if (!first) return []
  const { path, message, received, keyword } = first
  const inner = childPointer(pointer, ...path)
  const got = received === undefined ? '' : `, but is ${preview(received)}`
  const more = others.length > 0 ? ` (and ${others.length} more)` : ''
  const isDefault = label === 'default'
  // An example that is only `null` is a common way to say that nothing is sent.
  const isWarning = isDefault || keyword === 'oneOf' || (received === null && path.length === 0)
  return [
    {
      severity: isWarning ? 'warning' : 'error',
      code: isDefault ? 'invalid-default' : 'invalid-example',
      pointer: valueAt(document.data, inner) === undefined ? pointer : inner,
      cause: `The ${label} breaks its schema: ${path.join('.') || 'it'} ${message}${got}${more}.`,
      remedy: keyword === 'oneOf' ? 'Use anyOf, or make the branches exclude each other.' : REMEDY,
    },
  ]
}

const nameOf = ({ name }: Example): string => (name === 'default' ? 'example' : `example "${name}"`)

export async function mediaExampleFaults(
  { generator }: Blueprint,
  media: Media,
  direction: Direction,
  limits: Limits,
): Promise<DocumentFault[]> {
  const { schemas, document } = generator
  if (!media.schema) return []
  const schema = schemas.read(media.schema)
  const faults: DocumentFault[] = []
  for (const example of media.examples) {
    const value = exampleValue(document, schemas, media, example, limits)
    // A string for a form, XML or CSV is the body as it is sent.
    const isData =
      typeof value !== 'string' ||
      syntaxOf(media.type) === 'json' ||
      media.type.includes('*') ||
      allowsType([schema], 'string')
    const text = example.serialised ?? (isData ? undefined : value)
    if (value !== undefined && isData) {
      const problems = schemas.validator(schema, direction).problems(value)
      faults.push(...faultAt(generator, example.pointer, nameOf(example), problems))
    } else if (text !== undefined && syntaxOf(media.type) !== 'multipart') {
      const side = direction === 'request' ? 'Request' : 'Response'
      const coercer = new Coercer(schemas, direction, limits)
      const [first] = (await checkBody(Buffer.from(text), media.type, media, side, coercer)).violations
      if (first)
        faults.push(invalidExample(example.pointer, `The ${nameOf(example)} breaks its schema: ${first.message}.`))
    }
  }
  return faults
}

/** A parameter's example may also be written as it is sent: "5" for 5, or "a,b" for a list. */
export function parameterExampleFaults(blueprint: Blueprint, parameter: Parameter, limits: Limits): DocumentFault[] {
  const { generator } = blueprint
  const { schemas, document } = generator
  if (!parameter.schema) return []
  const validator = schemas.validator(schemas.read(parameter.schema), 'any')
  return parameter.examples.flatMap((example) => {
    if (example.value === undefined || example.value === '') return []
    const value = inlineRefs(document, example.value, limits)
    const sent = typeof value === 'string' ? [value, value.split(/[,| ]/), parseJsonText(value) ?? value] : [value]
    const fits =
      validator.test(value) || sent.some((form) => parameterViolations(blueprint, parameter, form).length === 0)
    return fits ? [] : faultAt(generator, example.pointer, nameOf(example), validator.problems(value))
  })
}

/** `isText` is set for the schema of a parameter, where 5 and "5" are the same. */
export function schemaExampleFaults(
  generator: Generator,
  schema: Schema,
  isText: boolean,
  limits: Limits,
): DocumentFault[] {
  const { schemas, document } = generator
  const { raw, pointer } = schema
  const written: [string[], Json | undefined][] = [
    [['example'], raw.example],
    [['x-example'], raw['x-example']],
    // `default: null` is a common way to say that there is none.
    [['default'], raw.default ?? undefined],
    ...asArray(raw.examples).map((value, index): [string[], Json] => [['examples', String(index)], value]),
  ]
  return written.flatMap(([keys, example]) => {
    if (example === undefined) return []
    const value = inlineRefs(document, example, limits)
    // A schema's example may show a request or a response, and each leaves other properties out.
    const fits = (form: Json): boolean =>
      (['response', 'request'] as const).some((direction) => schemas.validator(schema, direction).test(form))
    if (fits(value)) return []
    const isContainer = allowsType([schema], 'object') || allowsType([schema], 'array')
    if (typeof value === 'string' && isContainer && (/^\s*</.test(value) || fits(parseJsonText(value) ?? value)))
      return []
    if (isText && typeof value !== 'object' && fits(new Coercer(schemas, 'request').coerce(String(value), [schema])))
      return []
    const problems = schemas.validator(schema, 'response').problems(value)
    return faultAt(generator, childPointer(pointer, ...keys), keys[0] === 'default' ? 'default' : 'example', problems)
  })
}
