/** A mock inside a test's own process. */
import { SpecimenError, type Diagnostic } from '../core/diagnostic.js'
import { asArray, asObject, asText, parseJsonText, type Json } from '../core/json.js'
import { replyToError } from '../core/reply.js'
import { mockOptions } from '../mock/options.js'
import type { JournalEntry, JournalFilter } from '../mock/sessions/journal.js'
import type { StoredStub, Stub } from '../mock/stubs.js'
import { invalidOption, requireJson, requireSessionOption, unknownNames } from './checks.js'
import { readCommon, toSource, type CommonOptions, type DocumentInput } from './options.js'

export interface CreateMockOptions extends CommonOptions {
  /** By default a free one. */
  port?: number
  host?: string
  /** New data on every request, in place of examples. */
  dynamic?: boolean
  ignoreExamples?: boolean
  /** Remember what is written. */
  stateful?: boolean
  /** The starting records, as data or a template. It implies `stateful`. */
  data?: string | URL | object
  /** Keeps the records across restarts. It implies `stateful`. */
  stateFile?: string
  /** Answer 500 where a response breaks the description. */
  errors?: boolean
  validateRequest?: boolean
  security?: boolean
  cors?: boolean
  /** Milliseconds, or the least and the most. */
  delay?: number | [number, number] | `${number}-${number}`
  /** The share of requests, from 0 to 1, that get one of their documented errors. */
  errorRate?: number
  /** Hosts that callbacks may go to, besides loopback. */
  callbackHosts?: string[]
  /** False removes the control routes. The methods of the mock still work. */
  control?: boolean
  controlOrigins?: string[]
  controlToken?: string
}

interface InSession {
  /** The value of the `Specimen-Session` header. */
  session?: string
}

/** A value of an interface's type is not `Json` to TypeScript, though it is written as JSON all the same. */
type WithAnyBody<Part> = Omit<Part, 'body'> & { body?: unknown }

interface StubInput extends Omit<Stub, 'when' | 'respond'> {
  when?: WithAnyBody<NonNullable<Stub['when']>>
  respond: WithAnyBody<Stub['respond']>
}

export interface RunningMock {
  /** Without a final slash. */
  url: string
  /** The journal, oldest first. */
  requests(filter?: JournalFilter & InSession): Promise<JournalEntry[]>
  /** Rejects with the reason when the stub breaks the description. */
  stub(stub: StubInput, options?: InSession): Promise<StoredStub>
  /** Forgets the records, the stubs and the journal. */
  reset(options?: InSession): Promise<void>
  close(): Promise<void>
}

const FILTERS: (keyof (JournalFilter & InSession))[] = [
  'method',
  'path',
  'status',
  'operationId',
  'source',
  'violations',
  'after',
  'session',
]

type Warn = (warning: Diagnostic) => void

function delayRange(delay: CreateMockOptions['delay'], warn: Warn): [number, number] | undefined {
  const bounds = (typeof delay === 'string' ? delay.split(/(?<=\d)-(?=\d)/) : [delay].flat()).map(Number)
  if (bounds.length > 0 && bounds.every((bound) => bound >= 0)) return [Math.min(...bounds), Math.max(...bounds)]
  warn(invalidOption('delay', delay, 'Give milliseconds, or the least and the most, such as [100, 500].').diagnostic)
  return undefined
}

/** Apps and browser extensions have origins of their own schemes, which `URL` does not give back. */
function originOf(address: string, warn: Warn): string {
  if (/^https?:\/\//.test(address) && URL.canParse(address)) return new URL(address).origin
  if (!address.includes('://') && address !== 'null')
    warn(invalidOption('controlOrigins', address, 'Give origins such as http://localhost:5173.').diagnostic)
  return address
}

/** The problem's `detail` has only the first of several faults. */
function refusalOf(problem: Json | undefined): SpecimenError {
  const { detail = '', validation } = asObject(problem)
  const faults = asArray(validation).map((fault) => `${asText(asObject(fault).message ?? '')}.`)
  return new SpecimenError({ code: 'refused', cause: faults.length > 1 ? faults.join(' ') : asText(detail) })
}

export async function createMock(document: DocumentInput, options: CreateMockOptions = {}): Promise<RunningMock> {
  const {
    port = 0,
    host = '127.0.0.1',
    cors = true,
    control = true,
    controlOrigins = [],
    controlToken,
    data,
    stateFile,
    ...notServer
  } = options
  const {
    dynamic,
    ignoreExamples,
    stateful,
    errors,
    validateRequest,
    security,
    delay,
    errorRate,
    callbackHosts,
    ...rest
  } = notServer
  const behaviour = { dynamic, ignoreExamples, stateful, errors, validateRequest, security, errorRate, callbackHosts }
  const own = { ...behaviour, delay, port, host, cors, control, controlOrigins, controlToken, data, stateFile }
  const common = readCommon(rest, Object.keys(own))
  if (errorRate !== undefined && !(errorRate >= 0 && errorRate <= 1))
    common.onWarning(invalidOption('errorRate', errorRate, 'Give a share from 0 to 1.').diagnostic)
  const origins = controlOrigins.map((address) => originOf(address, common.onWarning))
  // Those who only generate data do not pay for loading a server.
  const [{ MockServer }, { controlApi }] = await Promise.all([
    import('../app/mock-set.js'),
    import('../app/control/routes.js'),
  ])
  const server = await MockServer.start([toSource(document)], {
    host,
    port,
    cors,
    stateFile,
    watch: false,
    load: common,
    data: data === undefined ? undefined : toSource(data),
    control: control ? { origins, token: controlToken } : undefined,
    mock: mockOptions(common, {
      ...behaviour,
      delay: delay === undefined ? undefined : delayRange(delay, common.onWarning),
    }),
    onWarning: common.onWarning,
    onError: (error) => process.emitWarning(error instanceof Error ? error : String(error)),
  })
  const mock = server.mocks.get('')
  if (!mock) {
    await server.close()
    throw new SpecimenError({
      code: 'unsupported-document',
      cause: 'createMock serves one document, but this is a folder.',
      remedy: 'Name a file in it.',
    })
  }

  /** The methods go through the control API, so that both check and answer alike. */
  const call = async <T>(
    method: string,
    route: string,
    { session, ...filter }: InSession,
    body?: object,
  ): Promise<T> => {
    const query = new URLSearchParams(
      Object.entries(filter).flatMap(([name, value]): [string, string][] =>
        value === undefined ? [] : [[name, asText(value as Json)]],
      ),
    )
    const request = {
      method,
      base: server.url,
      path: `/_specimen/${route}`,
      query: String(query),
      headers: { 'specimen-session': session },
      body: body && Buffer.from(JSON.stringify(body)),
    }
    const reply = await controlApi.handle(request, { mock, metrics: server.metrics }, common.limits).catch(replyToError)
    const value: Json | undefined = parseJsonText(reply.body?.toString() ?? '')
    if (reply.status < 400) return value as T
    throw refusalOf(value)
  }
  return {
    url: server.url,
    async requests(filter = {}, where?: InSession) {
      requireSessionOption(
        where?.session ?? (typeof filter === 'string' ? filter : {}),
        "requests({ session: 'name' }), beside any other filters",
      )
      requireJson('filter', filter)
      for (const warning of unknownNames('filter', filter, FILTERS)) common.onWarning(warning)
      const known = Object.entries(filter).filter(([name]) => FILTERS.some((each) => each === name))
      return call('GET', 'requests', Object.fromEntries(known))
    },
    async stub(stub, where = {}) {
      requireSessionOption(where, "stub(stub, { session: 'name' })")
      requireJson('stub', stub)
      return call('POST', 'stubs', where, stub)
    },
    async reset(where = {}) {
      requireSessionOption(where, "reset({ session: 'name' })")
      return call('POST', 'reset', where)
    },
    close: () => server.close(),
  }
}
