/** Makes the body and the headers of a chosen response. */
import { formatDiagnostic, SpecimenError, type Diagnostic } from '../documents/diagnostic.js'
import { fileURLToPath } from 'node:url'
import { canonical, mapValues, type Json, type JsonObject } from '../documents/json.js'
import { LimitError } from '../documents/limits.js'
import { LongIntegers } from '../documents/long-integers.js'
import { REPEATABLE_NOW } from '../fake/fake.js'
import { freshSeed, type Seed } from '../fake/random.js'
import { documentedValue } from '../generator/documented.js'
import { Shape } from '../generator/shape.js'
import type { Order, Outcome } from '../generator/generator.js'
import type { Settings } from '../generator/options.js'
import { Memory, type Wish } from '../generator/run.js'
import { syntaxOf } from '../openapi/media-types.js'
import type { Example, Media, Operation, Parameter } from '../openapi/model.js'
import type { SchemaSource } from '../schema/schema.js'
import type { Template } from '../templates/template.js'
import type { CheckedRequest } from '../validation/check-request.js'
import { hasNoBody } from '../validation/check-response.js'
import { Coercer } from '../validation/coerce.js'
import { checkParameters, ParameterSources } from '../validation/parameters.js'
import { headerValue, isError, toViolation, type HttpRequest, type Violation } from '../validation/message.js'
import type { Blueprint } from './blueprint.js'
import { ExampleBodies, type Body } from './bodies/examples.js'
import { encodeHeader, headerText, isSettable, usualHeaderValue } from './bodies/headers.js'
import { serialise } from './bodies/serialise.js'
import type { Choice } from './negotiate.js'
import type { MockOptions } from './options.js'
import { namedExample, pairedExample } from './pair-example.js'
import type { Preferences } from './preferences.js'
import type { BodySource, Reply } from './reply.js'
import { pathMeaning, requestWish, type PathMeaning } from './request-wish.js'

/** A request whose operation is known. */
export interface Call {
  request: HttpRequest
  operation: Operation
  pathValues: ReadonlyMap<string, string>
  checked: CheckedRequest
  preferences: Preferences
}

/** What the stored records say that a body must hold. */
export interface Stored {
  wish: Wish
  seed: string
}

export interface Composed extends Reply {
  value?: Json
}

export class Composer {
  private readonly examples: ExampleBodies
  private readonly meanings = new Map<Operation, PathMeaning>()
  private readonly runningTemplates = new Map<Template, (request: JsonObject) => Json>()
  private readonly keywordStates = new Map<string, Record<string, unknown>>()
  private readonly warned = new Set<string>()

  constructor(
    private readonly blueprint: Blueprint,
    private readonly options: MockOptions,
  ) {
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
    for (const header of response.headers) this.addHeader(reply, header, call)
    if (!media || type === undefined || hasNoBody('GET', status)) {
      if (exampleName !== undefined && !hasNoBody('GET', status)) namedExample({ examples: [] }, exampleName, status)
      return reply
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
    return reply
  }

  /** The body of a callback's request. */
  async callbackBody(call: Call, media: Media): Promise<Body> {
    const [example] = media.examples
    if (example) return this.examples.make(example, media, media.type)
    const { value } = media.schema
      ? this.produce(call, media.schema, 'callback', { direction: 'request', wish: this.wishOf(call) })
      : { value: {} }
    return this.serialised(call, value, media, media.type, [])
  }

  isDynamic({ preferences }: Call): boolean {
    return preferences.dynamic ?? this.options.dynamic
  }

  settingsOf({ operation, preferences: { locale, seed } }: Call): Settings {
    const settings = this.blueprint.settings.get(operation) ?? {}
    return locale === undefined && seed === undefined
      ? settings
      : { ...settings, locale: locale ?? settings.locale, seed: seed ?? settings.seed }
  }

  private usualExample(call: Call, media: Media): Example | undefined {
    if (media.examples.length === 0 || this.blueprint.templates.has(media)) return undefined
    // Without a schema, the example is all there is to send.
    const generates =
      media.schema && (this.isDynamic(call) || this.options.ignoreExamples || call.preferences.items !== undefined)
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
      const value = this.runTemplate(call, template)
      const { schemas } = this.blueprint.generator
      const problems = media.schema ? schemas.validator(schemas.read(media.schema), 'response').problems(value) : []
      return [
        'template',
        this.serialised(
          call,
          value,
          media,
          type,
          problems.map((problem) => toViolation('Response', ['body'], problem)),
        ),
      ]
    }
    if (!media.schema) {
      const syntax = syntaxOf(type)
      const isFile = syntax === 'binary' && !type.startsWith('*/') && type !== 'application/*'
      return isFile || syntax === 'json'
        ? ['generated', this.serialised(call, isFile ? '' : {}, media, type, [])]
        : ['none', { type: type.includes('*') ? 'text/plain' : type, body: Buffer.alloc(0), violations: [] }]
    }
    const isOwn = response.status === String(status) && !this.blueprint.generator.schemas.read(media.schema).ref
    const wish = stored?.wish ?? (status >= 400 ? { failure: { status, isOwn } } : this.wishOf(call))
    const order = stored ? { wish, seed: stored.seed, documented: false } : { wish }
    const { value, problems } = this.produce(call, media.schema, String(status), order)
    return [
      stored ? 'state' : 'generated',
      this.serialised(
        call,
        value,
        media,
        type,
        problems.map((problem) => toViolation('Response', ['body'], problem)),
      ),
    ]
  }

  private serialised(call: Call, value: Json, media: Media, type: string, violations: Violation[]): Body {
    const { generator, api } = this.blueprint
    const schema = media.schema && generator.schemas.read(media.schema)
    // A string that the schema itself gives is the author's markup. Any other is text, and is escaped.
    const isVerbatim =
      typeof value === 'string' &&
      schema !== undefined &&
      documentedValue(new Shape(generator.schemas, [schema]), (own) => own === value) !== undefined
    const serialised = serialise(
      { value, isVerbatim, schema },
      media,
      type,
      this.longIntegersOf(call) ?? api.document.longIntegers,
    )
    if (serialised.body.length > this.options.limits.responseSize)
      throw new LimitError('responseSize', this.options.limits, 'The generated body')
    return { type: serialised.type, body: serialised.body, value, violations }
  }

  /** So that `/users/9007199254740993` gets its own id back, digit for digit. */
  private longIntegersOf({ pathValues }: Call): LongIntegers | undefined {
    const long = Array.from(pathValues.values()).filter((text) => text.length > 15 && /^[1-9]\d{15,30}$/.test(text))
    if (long.length === 0) return undefined
    const longIntegers = new LongIntegers()
    for (const text of long) longIntegers.standIn(BigInt(text))
    return longIntegers
  }

  private meaningOf(operation: Operation): PathMeaning {
    const meaning = this.meanings.get(operation) ?? pathMeaning(operation)
    this.meanings.set(operation, meaning)
    return meaning
  }

  private wishOf({ operation, checked, preferences }: Call): Wish {
    return requestWish(this.meaningOf(operation), checked.values, preferences.items)
  }

  /** The same request gives the same seed, whatever the order of its query or the base path it came by. */
  private seedOf(call: Call, given: Seed | undefined, part: string): Seed | undefined {
    if (given === undefined && this.isDynamic(call)) return undefined
    const { method, path } = call.operation
    const { path: inPath, query, body = null } = call.checked.values
    return `${given ?? ''} ${method} ${path} ${part} ${canonical([inPath, query, body])}`
  }

  private produce(
    call: Call,
    schema: SchemaSource,
    part: string,
    order: Partial<Pick<Order, 'seed' | 'direction' | 'documented' | 'name' | 'wish'>>,
  ): Outcome {
    const settings = this.settingsOf(call)
    const seed = order.seed ?? this.seedOf(call, settings.seed, part)
    const outcome = this.blueprint.generator.produce({
      schema,
      settings,
      seed,
      name: order.name,
      wish: order.wish,
      direction: order.direction ?? 'response',
      limits: this.options.limits,
      documented: order.documented ?? !this.isDynamic(call),
      resource: order.name === undefined ? this.meaningOf(call.operation).resource : undefined,
      // A keyword's state would make a repeatable answer depend on those before it.
      memory: seed === undefined ? new Memory(this.keywordStates) : undefined,
    })
    for (const warning of outcome.warnings) this.warn(warning)
    if (outcome.failure) this.warn(outcome.failure)
    return outcome
  }

  private runTemplate(call: Call, template: Template): Json {
    const {
      request,
      checked: { values },
    } = call
    const { seed: given, now } = this.settingsOf(call)
    const seed = this.seedOf(call, given ?? template.seed, 'template')
    const running = seed === undefined ? this.runningTemplates.get(template) : undefined
    const next =
      running ??
      template.start({
        seed: seed ?? freshSeed(),
        now: now ?? (seed === undefined ? Date.now : REPEATABLE_NOW),
        repeatableNow: now,
      })
    // Fresh data carries its sequences on from one request to the next.
    if (seed === undefined) this.runningTemplates.set(template, next)
    const query = { ...Object.fromEntries(new URLSearchParams(request.query)), ...values.query }
    const header = {
      ...mapValues(request.headers, (_value, name) => headerValue(request.headers, name) ?? null),
      ...values.header,
    }
    return next({ path: values.path, query, header, body: values.body ?? null })
  }

  private addHeader(reply: Reply, header: Parameter, call: Call): void {
    const name = header.name.toLowerCase()
    if (!isSettable(name) || name === 'content-type') return
    const { schemas } = this.blueprint.generator
    const [example] = header.examples
    let value: Json | undefined = example?.value ?? example?.serialised
    if (value === undefined) {
      const source = header.schema ?? { pointer: header.pointer, raw: { type: 'string' } }
      const usual = usualHeaderValue(name, call.request.base + call.request.path)
      const isDocumented = documentedValue(new Shape(schemas, [schemas.read(source)]), () => true) !== undefined
      const wish = { values: usual === undefined || isDocumented ? undefined : [usual] }
      value = this.produce(call, source, name, { name: header.name, wish, documented: true }).value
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

  private warn(warning: Diagnostic): void {
    const text = `${warning.code} ${warning.pointer ?? formatDiagnostic(warning)}`
    if (!this.warned.has(text)) this.options.onWarning?.(warning)
    this.warned.add(text)
  }
}
