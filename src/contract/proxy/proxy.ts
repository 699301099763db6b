/** Forwards requests to a real server, and checks both directions. The bytes pass through as they are. */
import { pipeline, Readable, Transform } from 'node:stream'
import { problemReply, type Reply } from '../../core/reply.js'
import { headerValue, type Headers } from '../../core/request.js'
import { isError } from '../../core/violation.js'
import type { Inspection } from '../../mock/inspect.js'
import type { Mock } from '../../mock/mock.js'
import { headerText } from '../../mock/render/headers.js'
import { problemFor } from '../../mock/responders/refuse-invalid.js'
import { sessionName } from '../../mock/sessions/session.js'
import { matches } from '../../mock/stubs.js'
import { isSequence } from '../../openapi/media-types.js'
import { hasNoBody } from '../../validation/check-response.js'
import { checkedSyntax, examine, type Examined } from '../examine.js'
import { hold, NoAnswer, type Held, type Incoming, type Upstream } from '../upstream.js'
import { withProxiedLocations } from './locations.js'

/** Says why a body was not held to its schema. */
export const UNCHECKED_HEADER = 'specimen-unchecked'

const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(authenticate|authorization|connection)|te|trailer|transfer-encoding|upgrade)$/
/** How long JSON of unknown length is held back, so that its violations can go in a header. */
const PATIENCE_MS = 500
const LARGEST_KEPT_BODY = 64 * 1024
const NOT_READ: Held = { bytes: Buffer.alloc(0), stoppedBy: 'time' }

function endToEnd(headers: Headers, others: string[] = []): Reply['headers'] {
  const dropped = [
    ...others,
    ...(headerValue(headers, 'connection')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? []),
  ]
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) =>
      value === undefined || HOP_BY_HOP.test(name) || dropped.includes(name) ? [] : [[name, value]],
    ),
  )
}

/** One request's way to the upstream and back. */
class Passage {
  constructor(
    private readonly upstream: Upstream,
    private readonly mock: Mock,
    private readonly inspection: Inspection,
  ) {}

  async forward(mockMissing: boolean): Promise<Reply> {
    const { upstream, mock, inspection } = this
    const { method, path, query, headers, body, wire } = inspection.request
    const { authorization } = upstream
    // Parsed, a body takes many times its bytes, and the upstream may be slow. The callers hold the inspection too.
    const isLarge = (body?.length ?? 0) > LARGEST_KEPT_BODY
    if (isLarge && inspection.call) inspection.call.checked.values.body = undefined
    try {
      const incoming = await upstream.send({
        method,
        target: upstream.prefix + path + (query && `?${query}`),
        headers: {
          ...(authorization && { authorization }),
          ...endToEnd(headers, ['host', 'expect', 'content-length']),
        },
        body: wire ?? body,
      })
      const isMissing = incoming.status === 501 || (incoming.status === 404 && mockMissing)
      if (!isMissing || !inspection.operation) return await this.pass(incoming)
      incoming.stream.destroy()
      const { request, startedAt } = inspection
      return await mock.respond(isLarge ? { ...(await mock.inspect(request)), startedAt } : inspection)
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error
      const code = error.kind === 'timeout' ? 'UPSTREAM_TIMEOUT' : 'UPSTREAM_UNREACHABLE'
      const message = `${upstream.address} gave no answer: ${error.message}`
      const remedy = error.kind === 'timeout' ? 'Raise --timeout to wait longer.' : 'Check that it is running.'
      const violations = [{ location: [], severity: 'Error' as const, code: 'no-answer', message }]
      return this.recorded({ ...problemReply(code, `${message}. ${remedy}`), violations })
    }
  }

  recorded(reply: Reply): Reply {
    this.mock.record(this.inspection, reply)
    return reply
  }

  /** Milliseconds to wait for a whole body. Zero where checking it is not worth holding it back. */
  private patienceFor(incoming: Incoming): number {
    const { operation, request } = this.inspection
    const { limits, errors } = this.mock.options
    const syntax = operation && request.method !== 'HEAD' ? checkedSyntax(operation, incoming) : undefined
    const length = Number(incoming.headers['content-length'])
    if (!syntax || length > limits.responseSize || (isSequence(syntax) && Number.isNaN(length))) return 0
    if (errors || length >= 0) return this.upstream.timeout
    return syntax === 'json' ? Math.min(PATIENCE_MS, this.upstream.timeout - 1) : 0
  }

  private async pass(incoming: Incoming): Promise<Reply> {
    const { mock, inspection, upstream } = this
    const { status, stream } = incoming
    const { responseSize } = mock.options.limits
    const patience = this.patienceFor(incoming)
    const held = patience > 0 ? await hold(stream, responseSize, patience) : NOT_READ
    if (held.stoppedBy === 'time' && patience === upstream.timeout) {
      stream.destroy()
      throw NoAnswer.after(patience)
    }
    const isTooLarge = Number(incoming.headers['content-length']) > responseSize
    const isWhole = held.stoppedBy === 'end'
    const examined = await this.examine(incoming, isTooLarge ? { ...held, stoppedBy: 'size' } : held)
    const isCheckedLater = examined.unchecked && held.stoppedBy === 'time' && !isTooLarge
    const unchecked = isCheckedLater
      ? 'The body is streamed. It is checked in the journal once it ends.'
      : examined.unchecked
    const headers = withProxiedLocations(endToEnd(incoming.headers), upstream, inspection.request.base)
    const reply = mock.withViolations(inspection, {
      status,
      headers: { ...headers, ...(unchecked && { [UNCHECKED_HEADER]: headerText(unchecked) }) },
      body: examined.body,
      source: 'upstream',
      violations: examined.violations,
    })
    if (reply.source === 'problem') {
      stream.destroy()
      return this.recorded(reply)
    }
    if (isWhole) return { ...this.recorded(reply), body: held.bytes }
    if (!hasNoBody(inspection.request.method, status))
      return { ...reply, stream: this.relay(incoming, held.bytes, reply) }
    stream.resume()
    // An empty stream keeps the upstream's Content-Length, where a body would replace it.
    return { ...this.recorded(reply), stream: Readable.from([]) }
  }

  private async examine(incoming: Incoming, held: Held): Promise<Examined> {
    const { operation, request } = this.inspection
    const { blueprint, options } = this.mock
    if (!operation) return { violations: [], body: held.bytes }
    // HEAD is routed to GET, whose body it does not have.
    return examine(
      { ...operation, method: request.method },
      incoming,
      held,
      blueprint.generator.schemas,
      options.limits,
    )
  }

  /** Passes the rest of a body on as it comes, and checks and records a copy once it ends. */
  private relay(incoming: Incoming, start: Buffer, reply: Reply): Readable {
    const { operation } = this.inspection
    const { responseSize, journalBodySize } = this.mock.options.limits
    const most = operation && checkedSyntax(operation, incoming) ? responseSize : journalBodySize
    const chunks = [start]
    let size = start.length
    let recording: Promise<void> | undefined

    const record = async (isWhole: boolean, failure?: Error): Promise<void> => {
      const bytes = Buffer.concat(chunks)
      const stoppedBy = size > most ? 'size' : isWhole ? 'end' : 'time'
      const { violations, unchecked, body = bytes } = await this.examine(incoming, { bytes, stoppedBy })
      if (failure) {
        const message = `Response body broke off: ${NoAnswer.from(failure).message}`
        violations.push({ location: ['body'], severity: 'Error', code: 'no-answer', message })
      }
      const headers = {
        ...endToEnd(reply.headers, [UNCHECKED_HEADER]),
        ...(unchecked && { [UNCHECKED_HEADER]: unchecked }),
      }
      this.recorded({ ...reply, headers, body, violations })
    }
    const tap = new Transform({
      transform(chunk: Buffer, _encoding, done) {
        if (size <= most) chunks.push(chunk)
        size += chunk.length
        done(null, chunk)
      },
      flush: (done) => void (recording ??= record(true)).then(() => done(), done),
      destroy(error, done) {
        // When it is the client that left, the upstream is still whole at this point.
        recording ??= record(false, incoming.stream.errored ?? undefined)
        recording.then(() => done(error), done)
      },
    })
    if (start.length > 0) tap.push(start)
    // A failure of either side reaches `destroy` above.
    return pipeline(incoming.stream, tap, () => undefined)
  }
}

/** Answers an inspected request, and records it. With `mockMissing`, the mock stands in on a 404 as on a 501. */
export async function proxy(
  upstream: Upstream,
  mock: Mock,
  inspection: Inspection,
  mockMissing: boolean,
): Promise<Reply> {
  const { request, call, refusal, violations } = inspection
  const { errors } = mock.options
  if (mock.sessions.get(sessionName(request)).stubs.current.some((stub) => matches(stub, inspection)))
    return mock.respond(inspection)
  const passage = new Passage(
    upstream,
    mock,
    call || errors ? inspection : { ...inspection, violations: excuse(inspection) },
  )
  if (request.body && (request.method === 'GET' || request.method === 'HEAD'))
    return passage.recorded(
      problemReply(
        'PROXY_UNSUPPORTED_REQUEST_BODY',
        `A ${request.method} request cannot have a body. Send it without one.`,
      ),
    )
  if (errors && !call) return passage.recorded(refusal)
  if (errors && call && violations.some(isError)) return passage.recorded(problemFor(call))
  return passage.forward(mockMissing)
}

/** A request that the mock would have refused unchecked is forwarded with a warning. */
function excuse({ operation, violations }: Inspection): Inspection['violations'] {
  if (!operation) return violations.map((violation) => ({ ...violation, severity: 'Warning' }))
  const message = 'Request was not checked, since it passes a limit or has a preference that Specimen cannot read'
  return [{ location: [], severity: 'Warning', code: 'unchecked', message }]
}
