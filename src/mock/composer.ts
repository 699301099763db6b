/** Makes the body and the headers of a chosen response. */
import { fileURLToPath } from 'node:url'
import { SpecimenError } from '../documents/diagnostic.js'
import type { Json } from '../documents/json.js'
import { LimitError } from '../documents/limits.js'
import { isLongInteger, longIntegersIn, type LongIntegers } from '../documents/long-integers.js'
import { childPointer } from '../documents/pointer.js'
import { documentedValue } from '../generator/documented.js'
import type { Wish } from '../generator/run.js'
import { shapeOf } from '../generator/shape.js'
import { syntaxOf } from '../openapi/media-types.js'
import type { Example, Media, Operation, Parameter } from '../openapi/model.js'
import type { Problem } from '../schema/explain.js'
import type { SchemaSource } from '../schema/schema.js'
import { hasNoBody } from '../validation/check-response.js'
import { Coercer, mayBe } from '../validation/coerce.js'
import { encodePairs } from '../validation/encode.js'
import { isError, toViolation } from '../validation/message.js'
import { checkParameters, ParameterSources } from '../validation/parameters.js'
import type { Blueprint } from './blueprint.js'
import { ExampleBodies, type Body } from './bodies/examples.js'
import { encodeHeader, headerText, isSettable, usualHeaderValue } from './bodies/headers.js'
import { usualLocation } from './bodies/location.js'
import { RepeatedBodies } from './bodies/repeated.js'
import { serialise } from './bodies/serialise.js'
import { CallData } from './call-data.js'
import type { Call } from './call.js'
import type { CallbackRequest } from './callbacks.js'
import type { Choice } from './negotiate.js'
import type { MockOptions } from './options.js'
import { namedExample, pairedExample } from './pair-example.js'
import { faultsOf } from './request-wish.js'
import type { BodySource, Reply } from './reply.js'

/** What the stored records say that a body must hold. */
export interface Stored {
  wish: Wish
  seed: string
}

export interface Composed extends Reply {
  value?: Json
}

export class Composer {
  readonly data: CallData
  private readonly examples: ExampleBodies
  private readonly repeated = new RepeatedBodies()

  constructor(
    private readonly blueprint: Blueprint,
    private readonly options: MockOptions,
  ) {
    this.data = new CallData(blueprint, options)
    const onFile = (url: URL): void => void (url.protocol === 'file:' && options.onFile?.(fileURLToPath(url)))
    this.examples = new ExampleBodies(blueprint.api.document, blueprint.generator.schemas, options.limits, onFile)
  }

  /** `stored` comes from the state, and `exampleName` from `Prefer`. */
  async compose(
    call: Call,
    choice: Choice,
    { stored, exampleName }: { stored?: Stored; exampleName?: string } = {},
  ): Promise<Composed> {
    const { status, response, media, type } = choice
    // Every field is there from the start, and none is spread: this is the hot path, and V8 is slow at both.
    const reply: Composed = {
      status,
      headers: {},
      source: 'none',
      violations: [],
      body: undefined,
      value: undefined,
      delay: undefined,
    }
    if (!media || type === undefined || hasNoBody('GET', status)) {
      if (exampleName !== undefined && !hasNoBody('GET', status)) namedExample({ examples: [] }, exampleName, status)
      return this.withHeaders(reply, response.headers, call)
    }
    const example =
      exampleName !== undefined
        ? namedExample(media, exampleName, status)
        : stored
          ? undefined
          : this.usualExample(call, media)
    const [source, body]: [BodySource, Body] = example
      ? ['example', this.examples.ready(example, type) ?? (await this.examples.make(example, media, type))]
      : this.makeBody(call, choice, media, type, stored)
    reply.headers['content-type'] = headerText(body.type)
    reply.source = source
    reply.body = body.body
    reply.value = body.value
    reply.violations?.unshift(...body.violations)
    return this.withHeaders(reply, response.headers, call)
  }

  /** A callback has its required parameters, and its body. */
  async callbackRequest(call: Call, { method, parameters, body }: Operation): Promise<CallbackRequest> {
    const request: CallbackRequest = { query: [], headers: {} }
    for (const parameter of parameters.filter(({ required }) => required)) {
      const [{ name }, value] = [parameter, this.parameterValue(call, parameter)]
      if (parameter.in === 'query') request.query.push(...encodePairs(name, parameter, value))
      else if (parameter.in === 'header' && isSettable(name) && !/^(host|expect)$/i.test(name))
        request.headers[name.toLowerCase()] = encodeHeader(parameter, value)
    }
    const [media] = method === 'GET' || method === 'HEAD' ? [] : (body?.content ?? [])
    if (!media) return request
    const content = await this.callbackBody(call, media)
    return { ...request, headers: { ...request.headers, 'content-type': content.type }, body: content.body }
  }

  /** For a request that the mock makes, or points to. */
  private parameterValue(call: Call, { name, pointer, examples, schema }: Parameter): Json {
    const source = schema ?? { pointer, raw: { type: 'string' } }
    return (
      examples[0]?.value ??
      this.data.produce(call, source, name, { name, direction: 'request', documented: true }).value
    )
  }

  private async callbackBody(call: Call, media: Media): Promise<Body> {
    const [example] = media.examples
    if (example) return this.examples.make(example, media, media.type)
    const { value } = media.schema
      ? this.data.produce(call, media.schema, 'callback', { direction: 'request', wish: this.data.wishOf(call) })
      : { value: {} }
    return this.serialised(call, value, media, media.type, [])
  }

  private usualExample(call: Call, media: Media): Example | undefined {
    if (media.examples.length === 0 || this.blueprint.templates.has(media)) return undefined
    // Without a schema, the example is all there is to send.
    const generates =
      media.schema && (this.data.isDynamic(call) || this.options.ignoreExamples || call.preferences.items !== undefined)
    return generates ? undefined : pairedExample(media, call.operation, call.checked)
  }

  private makeBody(
    call: Call,
    { status, response }: Choice,
    media: Media,
    type: string,
    stored: Stored | undefined,
  ): [BodySource, Body] {
    const template = this.blueprint.templates.get(media)
    if (template instanceof SpecimenError) throw template
    if (template) {
      const value = this.data.runTemplate(call, template)
      const { schemas } = this.blueprint.generator
      const problems = media.schema ? schemas.validator(schemas.read(media.schema), 'response').problems(value) : []
      return ['template', this.serialised(call, value, media, type, problems)]
    }
    if (!media.schema) {
      const syntax = syntaxOf(type)
      const isFile = syntax === 'binary' && !type.startsWith('*/') && type !== 'application/*'
      return isFile || syntax === 'json'
        ? ['generated', this.serialised(call, isFile ? '' : {}, media, type, [])]
        : ['none', { type: type.includes('*') ? 'text/plain' : type, body: Buffer.alloc(0), violations: [] }]
    }
    const schema = call.preferences.items === undefined ? media.schema : this.listSchema(media.schema, type)
    const faults = status === 400 || status === 422 ? faultsOf(call.checked.violations) : []
    const generate = (): Body => {
      const isOwn = response.status === String(status) && !this.blueprint.generator.schemas.read(schema).ref
      const isList = faults.length > 0 && mayBe([this.blueprint.generator.schemas.read(schema)], 'array')
      const wish =
        stored?.wish ?? (status >= 400 ? { failure: { status, isOwn, faults, isList } } : this.data.wishOf(call))
      const order = stored ? { wish, seed: stored.seed, documented: false } : { wish }
      const { value, problems } = this.data.produce(call, schema, String(status), order)
      return this.serialised(call, value, media, type, problems, stored !== undefined)
    }
    if (stored) return ['state', generate()]
    return [
      'generated',
      this.data.isDynamic(call) || faults.length > 0
        ? generate()
        : this.repeated.get(call, `${status} ${media.pointer} ${type}`, generate),
    ]
  }

  /** Before OpenAPI 3.2, a stream's schema describes one of its items. */
  private listSchema(source: SchemaSource, type: string): SchemaSource {
    const isStream = syntaxOf(type) === 'events' || syntaxOf(type) === 'json-lines'
    if (!isStream || mayBe([this.blueprint.generator.schemas.read(source)], 'array')) return source
    return { pointer: childPointer(source.pointer, 'stream'), raw: { type: 'array', items: source.raw } }
  }

  private serialised(call: Call, value: Json, media: Media, type: string, problems: Problem[], isStored = false): Body {
    const { generator } = this.blueprint
    const schema = media.schema && generator.schemas.read(media.schema)
    // A string that the schema itself gives is the author's markup. Any other is text, and is escaped.
    const isVerbatim =
      typeof value === 'string' &&
      schema !== undefined &&
      documentedValue(shapeOf(generator.schemas, schema), (own) => own === value) !== undefined
    const serialised = serialise({ value, isVerbatim, schema }, media, type, this.longIntegersOf(call, isStored))
    if (serialised.body.length > this.options.limits.responseSize)
      throw new LimitError('responseSize', this.options.limits, 'The generated body')
    const violations = problems.map((problem) => toViolation('Response', ['body'], problem))
    return { type: serialised.type, body: serialised.body, value, violations }
  }

  /** So that `/users/9007199254740993` gets its own id back, digit for digit, and so does a POST. */
  private longIntegersOf({ pathValues, request, checked }: Call, isStored: boolean): LongIntegers {
    const written = Array.from(pathValues.values()).filter(isLongInteger)
    // A record is stored rounded, and must be shown with the id by which it can be found.
    const isEchoed = checked.values.body !== undefined && !isStored
    const sent = isEchoed ? longIntegersIn(request.body?.toString() ?? '') : []
    const { longIntegers } = this.blueprint.api.document
    return written.length + sent.length === 0 ? longIntegers : longIntegers.with([...sent, ...written])
  }

  /** After the body, which has the id for a `Location`. */
  private withHeaders(reply: Composed, headers: readonly Parameter[], call: Call): Composed {
    for (const header of headers) this.addHeader(reply, header, call)
    return reply
  }

  private addHeader(reply: Composed, header: Parameter, call: Call): void {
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
          ? usualLocation(api, call, reply, (parameter) => this.parameterValue(call, parameter))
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
