/** Makes the body and the headers of a chosen response. */
import { fileURLToPath } from 'node:url'
import { SpecimenError } from '../core/diagnostic.js'
import type { Json } from '../core/json.js'
import { LimitError } from '../core/limits.js'
import { isLongInteger, longIntegersIn, type LongIntegers } from '../core/long-integers.js'
import { childPointer } from '../core/pointer.js'
import type { BodySource, Reply } from '../core/reply.js'
import { documentedValue } from '../generator/documented.js'
import type { Wish } from '../generator/run.js'
import { shapeOf } from '../generator/shape.js'
import { isSequence, syntaxOf } from '../openapi/media-types.js'
import type { Example, Media } from '../openapi/model.js'
import type { Problem } from '../schema/explain.js'
import type { SchemaSource } from '../schema/schema.js'
import { hasNoBody } from '../validation/check-response.js'
import { mayBe } from '../validation/coerce.js'
import { toViolation } from '../validation/to-violation.js'
import type { Blueprint } from './blueprint.js'
import { repeatingWhatFits } from './bodies/echo.js'
import { RepeatedBodies } from './bodies/repeated.js'
import type { RoutedRequest } from './call.js'
import type { ChosenResponse } from './negotiate.js'
import type { MockOptions } from './options.js'
import { DocumentedHeaders } from './render/documented-headers.js'
import { ExampleBodies, type Body } from './render/examples.js'
import { headerText } from './render/headers.js'
import { serialise } from './render/serialise.js'
import { RequestData } from './request-data.js'
import { faultsOf } from './request-wish.js'
import { namedExample, pairedExample } from './responders/examples.js'

/** What the stored records say that a body must hold. */
export interface Stored {
  wish: Wish
  seed: string
  /** The records were asked for, so a part of them will not do. */
  isRead: boolean
}

export interface Composed extends Reply {
  value?: Json
}

export class Composer {
  readonly data: RequestData
  private readonly headers: DocumentedHeaders
  private readonly examples: ExampleBodies
  private readonly repeated = new RepeatedBodies()

  constructor(
    private readonly blueprint: Blueprint,
    private readonly options: MockOptions,
  ) {
    this.data = new RequestData(blueprint, options)
    this.headers = new DocumentedHeaders(blueprint, this.data)
    const onFile = (url: URL): void => void (url.protocol === 'file:' && options.onFile?.(fileURLToPath(url)))
    this.examples = new ExampleBodies(blueprint.api.document, blueprint.generator.schemas, options.limits, onFile)
  }

  /** `stored` comes from the state, and `exampleName` from `Prefer`. */
  async compose(
    call: RoutedRequest,
    choice: ChosenResponse,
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
      return this.headers.addTo(reply, response.headers, call)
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
    return this.headers.addTo(reply, response.headers, call)
  }

  /** The body of a callback's request. */
  async callbackBody(call: RoutedRequest, media: Media, replyValue: Json | undefined): Promise<Body> {
    const [example] = media.examples
    if (example) return this.examples.make(example, media, media.type)
    const { schema, type } = media
    return repeatingWhatFits(this.data.callbackWishOf(call, replyValue), (wish) => {
      const value = schema ? this.data.produce(call, schema, 'callback', { direction: 'request', wish }).value : {}
      return this.serialised(call, value, media, type, [])
    })
  }

  private usualExample(call: RoutedRequest, media: Media): Example | undefined {
    if (media.examples.length === 0 || this.blueprint.templates.has(media)) return undefined
    // Without a schema, the example is all there is to send.
    const generates =
      media.schema && (this.data.isDynamic(call) || this.options.ignoreExamples || call.preferences.items !== undefined)
    return generates ? undefined : pairedExample(media, call.operation, call.checked)
  }

  private makeBody(
    call: RoutedRequest,
    { status, response }: ChosenResponse,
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
      const root = this.blueprint.generator.schemas.read(schema)
      const isOwn = response.status === String(status) && !root.ref
      const isList = faults.length > 0 && mayBe([root], 'array')
      const implied =
        stored?.wish ?? (status >= 400 ? { failure: { status, isOwn, faults, isList } } : this.data.wishOf(call))
      // FastAPI writes `{}` for a body that it knows nothing of. A lone word would be valid, and no client expects one.
      const isUnknown = Object.keys(root.raw).length === 0 && syntaxOf(type) === 'json'
      const hasNoData = (!stored && call.checked.values.upload !== undefined) || typeof implied.values?.[0] !== 'object'
      const wanted = isUnknown && hasNoData ? { values: [{}] } : implied
      const make = (wish: Wish): Body => {
        const order = stored ? { wish, seed: stored.seed, documented: false } : { wish }
        const { value, problems } = this.data.produce(call, schema, String(status), order)
        return this.serialised(call, value, media, type, problems, stored !== undefined)
      }
      return stored?.isRead ? make(wanted) : repeatingWhatFits(wanted, make)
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
    if (!isSequence(syntaxOf(type)) || mayBe([this.blueprint.generator.schemas.read(source)], 'array')) return source
    return { pointer: childPointer(source.pointer, 'stream'), raw: { type: 'array', items: source.raw } }
  }

  private serialised(
    call: RoutedRequest,
    value: Json,
    media: Media,
    type: string,
    problems: Problem[],
    isStored = false,
  ): Body {
    const { generator } = this.blueprint
    const schema = media.schema && generator.schemas.read(media.schema)
    // A string that the schema itself gives is the author's markup. Any other is text, and is escaped.
    const isVerbatim =
      typeof value === 'string' &&
      schema !== undefined &&
      documentedValue(shapeOf(generator.schemas, schema), (own) => own === value) !== undefined
    const serialised = serialise(
      { value, isVerbatim, schema },
      media,
      type,
      this.longIntegersOf(call, isStored),
      this.options.limits,
    )
    if (serialised.body.length > this.options.limits.responseSize)
      throw new LimitError('responseSize', this.options.limits, 'The generated body')
    const violations = problems.map((problem) => toViolation('Response', ['body'], problem))
    return { type: serialised.type, body: serialised.body, value, violations }
  }

  /** So that `/users/9007199254740993` gets its own id back, digit for digit, and so does a POST. */
  private longIntegersOf({ pathValues, request, checked }: RoutedRequest, isStored: boolean): LongIntegers {
    const written = Array.from(pathValues.values()).filter(isLongInteger)
    // A record is stored rounded, and must be shown with the id by which it can be found.
    const isEchoed = checked.values.body !== undefined && !isStored
    const sent = isEchoed ? longIntegersIn(request.body?.toString() ?? '') : []
    const { longIntegers } = this.blueprint.api.document
    return written.length + sent.length === 0 ? longIntegers : longIntegers.with([...sent, ...written])
  }
}
