/** The control API of one mock, as `api/control.yaml` describes it. */
import { SpecimenError } from '../../core/diagnostic.js'
import { jsonBytes } from '../../core/json-bytes.js'
import { asObject, asText } from '../../core/json.js'
import { LimitError } from '../../core/limits.js'
import { jsonReply, Refusal, type Reply } from '../../core/reply.js'
import type { RoutedRequest } from '../../mock/call.js'
import type { Mock } from '../../mock/mock.js'
import { coverageOf } from '../../mock/sessions/coverage.js'
import { filterEntries } from '../../mock/sessions/journal.js'
import { sessionName, type Session } from '../../mock/sessions/session.js'
import { exportSnapshot, loadSnapshot, SNAPSHOT_VERSION } from '../../state/snapshot.js'
import { DescribedApi, noContent, type Actions } from '../described-api.js'
import type { Metrics } from '../metrics.js'
import { generateData } from './generate.js'
import { listMocks } from './mocks.js'
import { detailOf, overviewOf } from './operations.js'
import { filterOf, stubOf } from './selectors.js'

export const CONTROL_ROOT = '/_specimen'

const LEVELS_TO_A_RECORD = 3

export interface Controlled {
  mock: Mock
  metrics: Metrics
}

export const healthReply = (): Reply => jsonReply(200, { status: 'ok' })

const bytesReply = (body: Buffer): Reply => ({ ...jsonReply(200, null), body })

const sessionOf = ({ mock }: Controlled, { request }: RoutedRequest): Session => mock.sessions.get(sessionName(request))

const stubIdOf = ({ checked }: RoutedRequest): string => asText(checked.values.path.id ?? '')

const noSuchStub = (call: RoutedRequest): Refusal =>
  new Refusal('NOT_FOUND', `There is no stub "${stubIdOf(call)}" in this session.`)

async function loadState(controlled: Controlled, call: RoutedRequest): Promise<Reply> {
  const { state } = controlled.mock
  const data = asObject(call.checked.values.body)
  if (!state) {
    if (Object.keys(asObject(data.resources ?? data)).length === 0) return noContent()
    throw new Refusal('CONFLICT', 'This mock keeps no records. Start it with --stateful.')
  }
  try {
    await loadSnapshot(state, sessionOf(controlled, call).records, { data, locate: (pointer) => ({ pointer }) })
  } catch (error) {
    const isInvalid =
      error instanceof LimitError || (error instanceof SpecimenError && error.diagnostic.code === 'invalid-records')
    throw isInvalid ? new Refusal('UNPROCESSABLE_ENTITY', error.message) : error
  }
  return noContent()
}

const actions: Actions<Controlled> = {
  getHealth: healthReply,
  getMetrics: ({ metrics }) => metrics.reply(),
  getDescription({ mock }) {
    const { data, longIntegers } = mock.blueprint.api.document
    return bytesReply(longIntegers.bytesOf(data))
  },
  getControlDescription: async () => jsonReply(200, await controlApi.description()),
  listMocks: ({ mock }) => jsonReply(200, listMocks(new Map([['', mock]]))),
  getOverview: ({ mock }) => jsonReply(200, overviewOf(mock)),
  async getOperation(controlled, call) {
    const { method = '', path = '' } = call.checked.values.query
    const { records } = sessionOf(controlled, call)
    return jsonReply(200, await detailOf(controlled.mock, asText(method).toUpperCase(), asText(path), records))
  },
  generateData: (_controlled, call) => generateData(call),
  async listRequests(controlled, call) {
    const filter = filterOf(call, controlled.mock)
    return jsonReply(200, filterEntries(await sessionOf(controlled, call).journal.entries(), filter))
  },
  clearRequests: (controlled, call) => sessionOf(controlled, call).journal.clear().then(noContent),
  getCoverage: async (controlled, call) =>
    jsonReply(
      200,
      coverageOf(controlled.mock.blueprint.api.operations, await sessionOf(controlled, call).journal.tally()),
    ),
  listStubs: (controlled, call) => bytesReply(jsonBytes(sessionOf(controlled, call).stubs.current, 1)),
  addStub: async (controlled, call) =>
    jsonReply(201, await controlled.mock.addStub(sessionOf(controlled, call), stubOf(call, controlled.mock.blueprint))),
  clearStubs: (controlled, call) => sessionOf(controlled, call).stubs.clear().then(noContent),
  async replaceStub(controlled, call) {
    const stub = { ...stubOf(call, controlled.mock.blueprint), id: stubIdOf(call) }
    if (await controlled.mock.replaceStub(sessionOf(controlled, call), stub)) return jsonReply(200, stub)
    throw noSuchStub(call)
  },
  async removeStub(controlled, call) {
    if (await sessionOf(controlled, call).stubs.remove(stubIdOf(call))) return noContent()
    throw noSuchStub(call)
  },
  async exportState(controlled, call) {
    const { state } = controlled.mock
    const snapshot = state
      ? await exportSnapshot(state, sessionOf(controlled, call).records)
      : { version: SNAPSHOT_VERSION, resources: {} }
    return bytesReply(jsonBytes(snapshot, LEVELS_TO_A_RECORD))
  },
  loadState,
  reset: (controlled, call) => sessionOf(controlled, call).reset().then(noContent),
  listSessions: async ({ mock }) => jsonReply(200, await mock.sessions.names()),
}

export const controlApi: DescribedApi<Controlled> = new DescribedApi('control', actions)
