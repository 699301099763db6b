/** One mock: request in, response out. A request goes: route, validate, choose, produce, serialise, record. */
import { randomUUID } from 'node:crypto'
import type { Diagnostic } from '../core/diagnostic.js'
import { LimitError } from '../core/limits.js'
import { problemReply, replyToError, type Reply } from '../core/reply.js'
import { headerValue, type HttpRequest } from '../core/request.js'
import { isError, onSide } from '../core/violation.js'
import { Random } from '../fake/random.js'
import { responseFor } from '../openapi/statuses.js'
import { State } from '../state/state.js'
import type { Blueprint } from './blueprint.js'
import type { RoutedRequest } from './call.js'
import { callbackRequest } from './callbacks/request.js'
import { sendCallback, type CallbackRequest } from './callbacks/send.js'
import { Composer, type Composed } from './composer.js'
import { inspect, type Inspection } from './inspect.js'
import { chooseMedia, chooseResponse, documentedErrors, mediaForError, type ChosenResponse } from './negotiate.js'
import type { MockOptions } from './options.js'
import { violationsHeader } from './render/headers.js'
import { refuse } from './responders/refuse-invalid.js'
import { answerFromState } from './responders/state.js'
import { sessionName, type Session, type Sessions } from './sessions/session.js'
import { checkStub, matches, stubbedBody, withStub, type StoredStub, type Stub } from './stubs.js'

export class Mock {
  /** Present with `--stateful`, and for a template's collections. */
  readonly state?: State
  readonly warnings: Diagnostic[]
  private readonly composer: Composer
  /** For delays and errors by chance. */
  private readonly random: Random
  private readonly closing = new AbortController()

  constructor(
    readonly blueprint: Blueprint,
    readonly options: MockOptions,
    readonly sessions: Sessions,
  ) {
    const { api, generator, records } = blueprint
    this.composer = new Composer(blueprint, options)
    this.random = new Random(options.settings.seed)
    if (options.stateful || (options.data ?? records))
      this.state = new State(
        api,
        generator,
        options.limits,
        [records, options.data].filter((given) => given !== undefined),
      )
    this.warnings = [...blueprint.warnings, ...(this.state?.catalogue.warnings ?? [])]
  }

  inspect(request: HttpRequest): Promise<Inspection> {
    return inspect(this.blueprint, request, this.options)
  }

  async respond(inspection: Inspection): Promise<Reply> {
    const reply = await this.answer(inspection)
    this.record(inspection, reply)
    return reply
  }

  /** The reply, not yet recorded. */
  async answer(inspection: Inspection): Promise<Reply> {
    let reply: Reply
    try {
      const session = this.sessions.get(sessionName(inspection.request))
      const stub = session.stubs.current.length > 0 ? await this.takeStub(session, inspection) : undefined
      reply = stub ? await this.stubbed(stub, inspection, session) : await this.unstubbed(inspection, session)
    } catch (error) {
      reply = replyToError(error)
    }
    const { delay } = this.options
    reply.delay ??= inspection.call?.preferences.delay ?? (delay && this.random.int(...delay))
    return this.withViolations(inspection, reply)
  }

  /** Adds `sl-violations`, and with `--errors` turns a response that breaks the description into a 500. */
  withViolations({ violations: ofRequest, operation }: Inspection, reply: Reply): Reply {
    if (operation?.deprecated) reply.headers.deprecation ??= 'true'
    if (reply.source === 'problem' || (ofRequest.length === 0 && !reply.violations?.length)) return reply
    const ofResponse = onSide('Response', reply.violations ?? [])
    const validation = this.options.errors ? ofResponse.filter(isError) : []
    const sent = validation[0]
      ? {
          ...problemReply('VIOLATIONS', `${validation[0].message}.`, { members: { validation } }),
          violations: reply.violations,
          delay: reply.delay,
        }
      : reply
    sent.headers['sl-violations'] = violationsHeader([...onSide('Request', ofRequest), ...ofResponse])
    return sent
  }

  record({ request, operation, violations, startedAt }: Inspection, reply: Reply): void {
    const all =
      violations.length === 0 && !reply.violations?.length
        ? violations
        : [...onSide('Request', violations), ...onSide('Response', reply.violations ?? [])]
    const exchange = {
      time: Date.now(),
      duration: performance.now() - startedAt,
      session: sessionName(request),
      request,
      operation,
      reply,
      violations: all,
    }
    this.sessions.record(exchange)
    this.options.onExchange?.(exchange)
  }

  async addStub(session: Session, stub: Stub): Promise<StoredStub> {
    const { limits } = this.options
    checkStub(stub, this.blueprint, limits)
    if (session.stubs.current.length >= limits.stubs) throw new LimitError('stubs', limits, 'One more stub')
    const stored = { ...stub, id: randomUUID() }
    await session.stubs.add(stored)
    return stored
  }

  /** False when the session has no stub with its id. */
  replaceStub(session: Session, stub: StoredStub): Promise<boolean> {
    checkStub(stub, this.blueprint, this.options.limits)
    return session.stubs.replace(stub)
  }

  /** Gives up the callbacks that are under way. */
  close(): void {
    this.closing.abort()
  }

  /** The newest stub wins, so that a test can override what its set-up stubbed. */
  private async takeStub({ stubs }: Session, inspection: Inspection): Promise<StoredStub | undefined> {
    for (const stub of stubs.current.toReversed()) {
      if (matches(stub, inspection) && (stub.times === undefined || (await stubs.use(stub.id)))) return stub
    }
    return undefined
  }

  private async stubbed(stub: Stub, inspection: Inspection, session: Session): Promise<Reply> {
    const { call } = inspection
    const { status, body, fault } = stub.respond
    // A request that gets no answer changes no record.
    if (fault) return withStub({ status: 0, headers: {}, source: 'stub' }, stub)
    if (status === undefined && body === undefined) return withStub(await this.unstubbed(inspection, session), stub)
    const isDocumented = call && status !== undefined && body === undefined && responseFor(call.operation, status)
    return withStub(
      isDocumented
        ? await this.composer.compose(call, this.insist(call, status))
        : stubbedBody(stub, inspection, this.blueprint),
      stub,
    )
  }

  private async unstubbed({ call, refusal, violations }: Inspection, session: Session): Promise<Reply> {
    if (!call) return refusal
    if (violations.some(isError)) return refuse(call, this.composer)
    const {
      operation,
      preferences: { code, example },
      request,
    } = call
    const failures =
      code === undefined && example === undefined && this.random.bool(this.options.errorRate)
        ? documentedErrors(operation)
        : []
    if (failures.length > 0) return this.composer.compose(call, this.insist(call, this.random.pick(failures)))

    const choice = chooseResponse(operation, code, headerValue(request.headers, 'accept'))
    const { state } = this
    const binding = example === undefined && (code ?? 200) < 300 ? state?.catalogue.bindingOf(operation) : undefined
    const reply =
      state && binding
        ? await answerFromState(state, session.records, this.composer, binding, call, choice)
        : await this.composer.compose(call, choice, { exampleName: example })
    if (operation.callbacks.length > 0 && reply.status < 400) this.callBack(call, reply)
    return reply
  }

  /** A documented response that the client did not ask for, in a type that it accepts if there is one. */
  private insist({ operation, request }: RoutedRequest, status: number): ChosenResponse {
    const choice = chooseResponse(operation, status, undefined)
    return {
      ...choice,
      ...(choice.media &&
        (chooseMedia(choice.response.content, headerValue(request.headers, 'accept')) ??
          mediaForError(choice.response.content))),
    }
  }

  private callBack(call: RoutedRequest, reply: Composed): void {
    const { api, generator } = this.blueprint
    if (api.document.sealed) return
    const { callbackHosts: hosts, limits, onCallback } = this.options
    const trigger = { request: call.request, values: call.checked.values, reply, replyValue: reply.value }
    const context = { hosts, limits, schemas: generator.schemas, signal: this.closing.signal }
    for (const callback of call.operation.callbacks) {
      const makeRequest = (): Promise<CallbackRequest> =>
        callbackRequest(this.composer, call, callback.operation, reply.value)
      void sendCallback(callback, trigger, makeRequest, context).then(onCallback)
    }
  }
}
