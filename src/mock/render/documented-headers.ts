/** Gives a reply the headers that its response documents. */
import type { Json } from '../../core/json.js'
import { isError } from '../../core/violation.js'
import { documentedValue } from '../../generator/documented.js'
import { shapeOf } from '../../generator/shape.js'
import type { Parameter } from '../../openapi/model.js'
import { Coercer } from '../../validation/coerce.js'
import { checkParameters, ParameterSources } from '../../validation/parameters.js'
import type { Blueprint } from '../blueprint.js'
import type { RoutedRequest } from '../call.js'
import type { Composed } from '../composer.js'
import type { RequestData } from '../request-data.js'
import { encodeHeader, isSettable, usualHeaderValue } from './headers.js'
import { usualLocation } from './location.js'

export class DocumentedHeaders {
  constructor(
    private readonly blueprint: Blueprint,
    private readonly data: RequestData,
  ) {}

  /** The reply has its body already, which has the id for a `Location`. */
  addTo(reply: Composed, headers: readonly Parameter[], call: RoutedRequest): Composed {
    for (const header of headers) this.add(reply, header, call)
    return reply
  }

  private add(reply: Composed, header: Parameter, call: RoutedRequest): void {
    const name = header.name.toLowerCase()
    if (!isSettable(name) || name === 'content-type') return
    const { schemas } = this.blueprint.generator
    const [example] = header.examples
    let value: Json | undefined = example?.value ?? example?.serialised
    if (value === undefined) {
      const source = header.schema ?? { pointer: header.pointer, raw: { type: 'string' } }
      const { api } = this.blueprint
      const usual =
        name === 'location'
          ? usualLocation(api, call, reply, (parameter) => this.data.parameterValue(call, parameter))
          : usualHeaderValue(name, call.request, reply, api)
      const isDocumented = documentedValue(shapeOf(schemas, schemas.read(source)), () => true) !== undefined
      const wish = { values: usual === undefined || isDocumented ? undefined : [usual] }
      value = this.data.produce(call, source, name, { name: header.name, wish, documented: true }).value
    }
    if (value === null) return
    reply.headers[name] = encodeHeader(header, value)
    const { violations } = checkParameters(
      [header],
      new ParameterSources(reply.headers),
      'Response',
      new Coercer(schemas, 'response'),
    )
    reply.violations?.push(...violations.filter(isError))
  }
}
