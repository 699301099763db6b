/** A child process that runs strangers' documents. It has no environment and no database, and can be killed. */
import { fork, type ChildProcess } from 'node:child_process'
import type { Socket } from 'node:net'
import { constants, setPriority } from 'node:os'
import type { Job } from './job.js'
import { CLOCK_DESCRIPTOR, TICK_MS, type Batch, type StepResult, type RunnerMessage } from './protocol.js'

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
  onOutcome: (runner: Runner, job: Job, outcome: StepResult) => void
  onChange: () => void
  onExit: (runner: Runner) => void
}

export class Runner {
  isReady = false
  /** A slow runner holds nobody up but other slow tenants. */
  isSlow: boolean
  /** The jobs whose steps it has been sent, oldest first. All are of one tenant. */
  readonly busyWith: Job[] = []
  activeAt = performance.now()
  /** Milliseconds of processor time. Unlike the time of day, it does not make a busy machine look like a slow tenant. */
  private clock = 0
  private clockWhenActive = 0
  /** The clock's reading when each job of `busyWith` was sent. */
  private readonly clockWhenSent: number[] = []
  private readonly child: ChildProcess
  private readonly abandoned: number[] = []
  private isLowered = false
  private hasEnded = false

  constructor(
    { entry, memory, setup = null }: RunnerOptions,
    lane: 'quick' | 'slow',
    private readonly events: RunnerEvents,
  ) {
    this.isSlow = lane === 'slow'
    this.child = fork(entry, [String(process.pid), String(memory), JSON.stringify(setup), lane], {
      // glibc would otherwise keep freed memory apart for each of Node's threads.
      env: { MALLOC_ARENA_MAX: '1' },
      execArgv: [
        `--max-old-space-size=${Math.ceil(memory / MB)}`,
        '--max-semi-space-size=4',
        '--heap-growing-percent=20',
        // So small a young generation is collected sooner by one thread than by waking several.
        '--no-parallel-scavenge',
      ],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc', 'pipe'],
    })
    this.child.on('message', (report: RunnerMessage) => this.receive(report))
    for (const event of ['exit', 'error']) this.child.on(event, () => this.kill())
    // The pool's timer keeps the process alive while there is work.
    this.child.unref()
    this.child.channel?.unref()
    const clock = this.child.stdio[CLOCK_DESCRIPTOR] as Socket | undefined
    clock
      ?.on('data', ({ length }: Buffer) => (this.clock += length * TICK_MS))
      .on('error', () => this.kill())
      .unref()
  }

  get tenant(): string | undefined {
    return this.busyWith[0]?.work.tenant
  }

  get isFree(): boolean {
    return this.isReady && this.busyWith.length === 0
  }

  /** Processor time for the step that it is taking. */
  get spentOnStep(): number {
    return this.busyWith.length === 0 ? 0 : this.clock - this.clockWhenActive
  }

  /** Processor time for which the oldest of its steps has been with it. */
  get spentOnTurn(): number {
    return this.clock - (this.clockWhenSent[0] ?? this.clock)
  }

  send(jobs: Job[]): void {
    if (this.busyWith.length === 0) this.noteActivity()
    this.clockWhenSent.push(...jobs.map(() => this.clock))
    this.busyWith.push(...jobs)
    const batch: Batch = { steps: jobs.map((job) => job.stepFor(this)), abandoned: this.abandoned.splice(0) }
    this.child.send(batch)
  }

  abandon(job: number): void {
    this.abandoned.push(job)
  }

  /** A runner stays slow for good, since only root may raise a priority. */
  slowDown(): void {
    if (this.isLowered) return
    this.isSlow = this.isLowered = true
    try {
      if (this.child.pid !== undefined) setPriority(this.child.pid, constants.priority.PRIORITY_BELOW_NORMAL)
    } catch (error) {
      // The runner has just ended, or the host itself runs lower still.
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SYSTEM_ERROR') throw error
    }
  }

  kill(): void {
    if (this.hasEnded) return
    this.hasEnded = true
    this.child.kill('SIGKILL')
    this.events.onExit(this)
  }

  private noteActivity(): void {
    this.activeAt = performance.now()
    this.clockWhenActive = this.clock
  }

  private receive(report: RunnerMessage): void {
    if (this.hasEnded) return
    this.noteActivity()
    if (report !== 'ready') this.clockWhenSent.splice(0, report.length)
    if (report === 'ready') this.isReady = true
    else for (const outcome of report) this.events.onOutcome(this, this.busyWith.shift() as Job, outcome)
    this.events.onChange()
  }
}
