/** The runner's side of the sandbox. It takes one step at a time, so whatever runs belongs to one known job. */
import { Worker } from 'node:worker_threads'
import type { Batch, StepResult, RunnerMessage, Step } from './protocol.js'

/** Outcomes travel together, but a finished one does not wait long for the rest. */
const REPORT_MS = 5

interface Job {
  task: unknown
  resume?: (answer: unknown) => void
}

const parked = new Map<number, Job>()
let current: { id: number; job: Job; end: (outcome: StepResult) => void }

export const currentTask = (): unknown => current.job.task

/** Asks the host. Other jobs run meanwhile, and a job may have only one question open. */
export function ask(question: unknown): Promise<unknown> {
  const { id, job, end } = current
  if (parked.has(id)) throw new Error('A job asked two questions at once.')
  return new Promise((resolve) => {
    job.resume = resolve
    parked.set(id, job)
    end({ question })
  })
}

function take(step: Step, perform: (task: never) => Promise<unknown>): Promise<StepResult> {
  return new Promise((end) => {
    const job = 'task' in step ? { task: step.task } : (parked.get(step.job) as Job)
    parked.delete(step.job)
    current = { id: step.job, job, end }
    if ('answer' in step) return job.resume?.(step.answer)
    perform(step.task as never).then(
      (result) => current.end({ result }),
      (error: unknown) =>
        current.end({ fault: error instanceof Error ? (error.stack ?? error.message) : String(error) }),
    )
  })
}

const report = (message: RunnerMessage): void => void process.send?.(message, undefined, undefined, () => undefined)

/** What the pool was given for its runners. */
export const runnerSetup = (): unknown => JSON.parse(process.argv[4] ?? 'null')

/** A slow runner is started for work that is waiting, and a quick one ahead of any. */
export const isQuickRunner = (): boolean => process.argv[5] === 'quick'

export function performTasks(perform: (task: never) => Promise<unknown>): void {
  const workerData = { host: Number(process.argv[2]), memory: Number(process.argv[3]) }
  new Worker(new URL('watchdog.js', import.meta.url), { workerData, execArgv: [] }).unref()
  // A terminal signals the whole group, but the host still has requests to finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined)

  async function work({ steps, abandoned }: Batch): Promise<void> {
    for (const id of abandoned) parked.delete(id)
    const outcomes: StepResult[] = []
    let reportedAt = performance.now()
    for (const step of steps) {
      outcomes.push(await take(step, perform))
      if (performance.now() - reportedAt < REPORT_MS) continue
      report(outcomes.splice(0))
      reportedAt = performance.now()
    }
    if (outcomes.length > 0) report(outcomes)
  }
  let queue = Promise.resolve()
  process.on('message', (batch: Batch) => void (queue = queue.then(() => work(batch))))
  report('ready')
}
