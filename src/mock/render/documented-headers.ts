/** Gives a reply a header that its response documents. */
import type { Json } from '../../core/json.js'
import type { Reply } from '../../core/reply.js'
import { isError } from '../../core/violation.js'
import { documentedValue } from '../../generator/documented.js'
import { shapeOf } from '../../generator/shape.js'
import type { Parameter } from '../../openapi/model.js'
import { Coercer } from '../../validation/coerce.js'
import { checkParameters, ParameterSources } from '../../validation/parameters.js'
import type { Context } from '../context.js'
import { encodeHeader, isSettable, usualHeaderValue } from './headers.js'
import { usualLocation } from './location.js'

function generateHeader(header: Parameter, answer: { status: number; value?: Json }, context: Context): Json {
  const { blueprint, data } = context.mock
  const { schemas } = blueprint.generator
  const name = header.name.toLowerCase()
  const source = header.schema ?? { pointer: header.pointer, raw: { type: 'string' } }
  const usual =
    name === 'location'
      ? usualLocation(blueprint.api, context, answer, (parameter) => data.parameterValue(context, parameter))
      : usualHeaderValue(name, context.request, answer, blueprint.api)
  const isDocumented = documentedValue(shapeOf(schemas, schemas.read(source)), () => true) !== undefined
  const hint = { values: usual === undefined || isDocumented ? undefined : [usual] }
  return data.produce(context, source, name, { name: header.name, hint, documented: true }).value
}

/** `body` is the reply's data, which has the id for a `Location`. */
export function addDocumentedHeader(reply: Reply, header: Parameter, body: Json | undefined, context: Context): void {
  const name = header.name.toLowerCase()
  if (!isSettable(name) || name === 'content-type') return
  const [example] = header.examples
  const value =
    example?.value ?? example?.serialised ?? generateHeader(header, { status: reply.status, value: body }, context)
  if (value === null) return
  reply.headers[name] = encodeHeader(header, value)
  const coercer = new Coercer(context.mock.blueprint.generator.schemas, 'response')
  const { violations } = checkParameters([header], new ParameterSources(reply.headers), 'Response', coercer)
  reply.violations?.push(...violations.filter(isError))
}
