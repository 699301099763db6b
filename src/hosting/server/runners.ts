/** The host's side of its runners: sends them work, and answers what they ask. */
import { getOrCreate } from '../../core/get-or-create.js'
import { packageFile } from '../../core/package-file.js'
import { busy, problemReply } from '../../core/reply.js'
import type { HttpRequest } from '../../core/request.js'
import type { Exchange } from '../../mock/sessions/journal.js'
import { sessionName } from '../../mock/sessions/session.js'
import { COSTLY_REMEDY, tooCostly } from '../../sandbox/limits.js'
import { Pool, TooCostly } from '../../sandbox/pool.js'
import type { Branch } from '../branch.js'
import type { ContentCache } from '../content-cache.js'
import type {
  RunnerReply,
  MockSource,
  Question,
  RequestTask,
  Setup,
  Task,
  UploadTask,
  UploadResult,
} from '../runner/tasks.js'
import type { BranchName, ProjectName } from '../scope.js'
import { Semaphore } from '../semaphore.js'
import { storedSession } from '../sessions/stored-session.js'
import type { Store } from '../store.js'

const SLOW_RUNNERS = 4
/** A larger document takes longer to load than a quick runner may be held. */
const HEAVY_DOCUMENT = 1024 * 1024
/** How many of a project's requests may use the database at once, so that it cannot take every connection. */
const REQUESTS_IN_DATABASE = 3
const WAITING_FOR_DATABASE = 1000

/** The share of a runner's memory for the mocks that it has loaded. The rest is for the worst request. */
const CACHE_SHARE = 1 / 40

export const MOCKS_ROOT = '/mocks'

export const rootOf = ({ workspace, project, branch }: BranchName): string =>
  `${MOCKS_ROOT}/${workspace}/${project}/${encodeURIComponent(branch)}`

export const projectOf = ({ workspace, project }: ProjectName): string => `${workspace}/${project}`

/** A question's key leaves out what a job makes anew each time that it is started: the data, and a new stub's id. */
function keyOf(question: Question): string {
  if (typeof question === 'string') return question
  const { part, method, args } = question
  return JSON.stringify([part, method, method !== 'add' && args.slice(0, 2).filter((arg) => typeof arg === 'string')])
}

export class Runners {
  private readonly pool: Pool
  private readonly sources = new WeakMap<Branch, string>()
  private readonly semaphores = new Map<string, Semaphore>()

  constructor(
    private readonly store: Store,
    private readonly contents: ContentCache,
    quick: number,
  ) {
    this.pool = new Pool({
      entry: packageFile('dist/hosting/runner/main.js'),
      setup: { limits: store.limits, cacheSize: Math.floor(store.quotas.runnerMemory * CACHE_SHARE) } satisfies Setup,
      memory: store.quotas.runnerMemory,
      deadline: store.quotas.timeLimit,
      quick,
      slow: SLOW_RUNNERS,
    })
  }

  start = (): Promise<void> => this.pool.start()
  close = (): void => this.pool.close()

  /** An upload runs as a tenant of its own, so that the project's mocks answer meanwhile. */
  async validateUpload(name: ProjectName, task: UploadTask): Promise<UploadResult> {
    try {
      return await this.pool.run<UploadResult>({ tenant: `${projectOf(name)} uploads`, task, isHeavy: true })
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error
      const cause = `Reading the document ${tooCostly(this.store.quotas)}.`
      return { diagnostics: [{ file: task.file, code: 'too-costly', cause, remedy: COSTLY_REMEDY }] }
    }
  }

  async answer(type: RequestTask['type'], branch: Branch, request: HttpRequest): Promise<RunnerReply> {
    const name = sessionName(request)
    const tenant = projectOf(branch)
    const task: Task = { type, source: this.sourceOf(branch), request, stubsTag: branch.stubTags.get(name) }
    let semaphore: Semaphore | undefined
    const answer = async (question: Question): Promise<unknown> => {
      if (question === 'document') return this.contents.document(branch)
      if (question === 'stubs') return this.contents.stubs(branch, name)
      if (!semaphore) await (semaphore = this.semaphoreOf(tenant)).acquire()
      const part = storedSession({ store: this.store, branch, name })[question.part]
      return Reflect.apply(Reflect.get(part, question.method) as () => unknown, part, question.args)
    }
    try {
      return await this.pool.run<RunnerReply>({ tenant, task, isHeavy: branch.size > HEAVY_DOCUMENT, answer, keyOf })
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error
      const reply = problemReply('TOO_COSTLY', `This request ${tooCostly(this.store.quotas)}. ${COSTLY_REMEDY}`)
      return type === 'mock' ? { ...reply, exchange: { violations: [] } } : reply
    } finally {
      semaphore?.release()
      if (semaphore?.isIdle) this.semaphores.delete(tenant)
    }
  }

  journalEntries(branch: Branch, exchanges: Exchange[]): Promise<string[]> {
    const task: Task = { type: 'journal', exchanges }
    return this.pool.run({ tenant: projectOf(branch), task, isHeavy: branch.size > HEAVY_DOCUMENT })
  }

  private semaphoreOf(tenant: string): Semaphore {
    const semaphore = getOrCreate(this.semaphores, tenant, () => new Semaphore(REQUESTS_IN_DATABASE))
    if (semaphore.queueLength >= WAITING_FOR_DATABASE)
      throw busy('Too many requests of this project wait for the database.')
    return semaphore
  }

  private sourceOf(branch: Branch): string {
    return getOrCreate(this.sources, branch, () => {
      const { id, hash, kind, file, size, settings } = branch
      return JSON.stringify({ id, hash, kind, file, size, settings, root: rootOf(branch) } satisfies MockSource)
    })
  }
}
