/** A child process that runs strangers' documents. It has no environment and no database, and can be killed. */
import { fork, type ChildProcess } from 'node:child_process'
import { constants, setPriority } from 'node:os'
import type { Job } from './job.js'
import type { Batch, Outcome, Report } from './protocol.js'

const MB = 1024 * 1024

export interface RunnerOptions {
  /** A module that calls `performTasks`. */
  entry: URL
  /** Resident bytes. */
  memory: number
  /** JSON data, which the module gets from `runnerSetup`. */
  setup?: unknown
}

export interface RunnerEvents {
  onOutcome: (runner: Runner, job: Job, outcome: Outcome) => void
  onChange: () => void
  onExit: (runner: Runner) => void
}

export class Runner {
  isReady = false
  /** A slow runner has low priority, and holds nobody up but other slow tenants. */
  isSlow = false
  /** The jobs whose steps it has been sent, oldest first. All are of one tenant. */
  readonly busyWith: Job[] = []
  activeAt = performance.now()
  private readonly child: ChildProcess
  private readonly abandoned: number[] = []
  private hasEnded = false

  constructor(
    { entry, memory, setup = null }: RunnerOptions,
    lane: 'quick' | 'slow',
    private readonly events: RunnerEvents,
  ) {
    this.child = fork(entry, [String(process.pid), String(memory), JSON.stringify(setup), lane], {
      env: {},
      execArgv: [`--max-old-space-size=${Math.ceil(memory / MB)}`, '--max-semi-space-size=4'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
    this.child.on('message', (report: Report) => this.receive(report))
    for (const event of ['exit', 'error']) this.child.on(event, () => this.kill())
    // The pool's timer keeps the process alive while there is work.
    this.child.unref()
    this.child.channel?.unref()
    if (lane === 'slow') this.slowDown()
  }

  get tenant(): string | undefined {
    return this.busyWith[0]?.work.tenant
  }

  get isFree(): boolean {
    return this.isReady && this.busyWith.length === 0
  }

  send(jobs: Job[]): void {
    if (this.busyWith.length === 0) this.activeAt = performance.now()
    this.busyWith.push(...jobs)
    const batch: Batch = { steps: jobs.map((job) => job.stepFor(this)), abandoned: this.abandoned.splice(0) }
    this.child.send(batch)
  }

  abandon(job: number): void {
    this.abandoned.push(job)
  }

  /** There is no way back, since only root may raise a priority. */
  slowDown(): void {
    this.isSlow = true
    try {
      if (this.child.pid !== undefined) setPriority(this.child.pid, constants.priority.PRIORITY_BELOW_NORMAL)
    } catch (error) {
      // It has just ended, or the host itself runs lower still.
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SYSTEM_ERROR') throw error
    }
  }

  kill(): void {
    if (this.hasEnded) return
    this.hasEnded = true
    this.child.kill('SIGKILL')
    this.events.onExit(this)
  }

  private receive(report: Report): void {
    if (this.hasEnded) return
    this.activeAt = performance.now()
    if (report === 'ready') this.isReady = true
    else for (const outcome of report) this.events.onOutcome(this, this.busyWith.shift() as Job, outcome)
    this.events.onChange()
  }
}
