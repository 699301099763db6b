/** Answers one request to a hosted mock or its control routes. */
import { browserEndpoint } from '../../app/console.js'
import { controlApi } from '../../app/control/routes.js'
import { Metrics } from '../../app/metrics.js'
import { getOrCreate } from '../../core/get-or-create.js'
import { replyToError, type Reply } from '../../core/reply.js'
import { onSide, type Violation } from '../../core/violation.js'
import type { Inspection } from '../../mock/inspect.js'
import type { Mock } from '../../mock/mock.js'
import type { Operation } from '../../openapi/model.js'
import { confine } from '../server/confine.js'
import { loadedMock, loadMock } from './loaded.js'
import { loadStubs } from './sessions.js'
import { limits } from './setup.js'
import type { Answered, JournalledOperation, RequestTask } from './tasks.js'

/** The host answers the metrics route itself. */
const metrics = new Metrics()
const summaries = new WeakMap<Operation, string>()

/** The host keeps what it is told for the journal, and a tenant's text can be of any length. */
const cut = (text: string): string => text.slice(0, 1000)
const MOST_LISTED = 100

function summarise({ method, path, id, security }: Operation): JournalledOperation {
  const keys = security
    .flat()
    .flatMap((scheme) => (scheme.type === 'apiKey' ? { ...scheme, name: cut(scheme.name) } : []))
  return { method, path: cut(path), id: id && cut(id), security: [keys.slice(0, MOST_LISTED)] }
}

const summaryOf = (operation: Operation): string =>
  getOrCreate(summaries, operation, () => JSON.stringify(summarise(operation)))

function violationsOf(inspection: Inspection, reply: Reply): Violation[] {
  return [...onSide('Request', inspection.violations), ...onSide('Response', reply.violations ?? [])]
    .slice(0, MOST_LISTED)
    .map((violation) => ({ ...violation, location: violation.location.map(cut), message: cut(violation.message) }))
}

/** Without the data that the body was made from. */
const plain = ({ status, headers, body, source, delay, fault }: Reply): Reply => ({
  status,
  headers: confine(headers),
  body,
  source,
  delay,
  fault,
})

function isRepeatable({ state, options: { dynamic, delay } }: Mock, { call }: Inspection): boolean {
  return !state && !(call?.preferences.dynamic ?? dynamic) && delay?.[0] === delay?.[1]
}

async function respond(task: RequestTask): Promise<Answered> {
  const { type, source, request, stubsTag } = task
  const { mock, root } = loadedMock(source) ?? (await loadMock(source))
  if (stubsTag !== undefined) await loadStubs(task, stubsTag)
  if (type === 'control') return { reply: plain(await controlApi.handle(request, { mock, metrics }, limits)) }

  const forBrowser = browserEndpoint({ ...request, path: root + request.path }, root, limits, mock)
  if (forBrowser) return { reply: await (await forBrowser.inspect(request))() }
  const inspection = await mock.inspect(request)
  const reply = await mock.answer(inspection)
  return {
    reply: plain(reply),
    violations: violationsOf(inspection, reply),
    operation: inspection.operation && summaryOf(inspection.operation),
    isRepeatable: stubsTag === undefined && isRepeatable(mock, inspection),
  }
}

export const answer = (task: RequestTask): Promise<Answered> =>
  respond(task).catch((error: unknown) => ({ reply: plain(replyToError(error)) }))
