/** Drives a real server from its description. */
import { SpecimenError } from '../../core/diagnostic.js'
import type { Blueprint } from '../../mock/blueprint.js'
import { addToTally, coverageOf, type Tally } from '../../mock/sessions/coverage.js'
import { labelOf, type Operation } from '../../openapi/model.js'
import { counted, verdict, type Report } from '../report/report.js'
import { Unchecked } from '../report/unchecked.js'
import { NoAnswer } from '../upstream.js'
import { judgeCredentials } from './judge-credentials.js'
import { KnownIds } from './known-ids.js'
import { OperationTest, type TestContext, type TestOptions } from './operation-test.js'
import { stagesOf } from './schedule.js'
import type { CheckedResponse, Target } from './target.js'

export interface TestRunOptions extends TestOptions {
  /** Operations that are tested at once. */
  concurrency: number
  /** Called as each operation is finished. */
  onProgress: () => void
}

export interface TestResult {
  report: Report
  /** Set when the target could not be reached, so that the run says nothing about it. */
  unreachable?: SpecimenError
}

/** After this many requests without any answer, the target counts as unreachable. */
const MAX_UNANSWERED = 8

/** Counts a run's requests and answers, and stops the run when the target is unreachable. */
class RunMonitor {
  requests = 0
  readonly unchecked = new Unchecked()
  answers = 0
  private lastNoAnswer?: NoAnswer
  private refusal?: NoAnswer

  readonly add = (outcome: CheckedResponse | NoAnswer): void => {
    this.requests++
    if (outcome instanceof NoAnswer) {
      this.lastNoAnswer = outcome
      if (outcome.kind === 'unreachable') this.refusal ??= outcome
      return
    }
    this.answers++
    this.unchecked.add(outcome.unchecked)
  }

  readonly isStopped = (): boolean =>
    this.refusal !== undefined || (this.answers === 0 && this.requests >= MAX_UNANSWERED)

  unreachable(address: string): SpecimenError | undefined {
    const failure = this.refusal ?? (this.answers === 0 ? this.lastNoAnswer : undefined)
    return (
      failure &&
      new SpecimenError({
        code: 'unreachable-target',
        cause: `${address} ${this.answers > 0 ? 'can no longer' : 'cannot'} be reached: ${failure.message}.`,
        remedy:
          this.answers > 0
            ? 'See whether a request above brought it down.'
            : 'Check --target, and that the server is running.',
      })
    )
  }
}

async function runAll(
  tests: OperationTest[],
  { concurrency, onProgress }: TestRunOptions,
  monitor: RunMonitor,
): Promise<void> {
  const queue = [...tests]
  const work = async (): Promise<void> => {
    for (let test = queue.shift(); test && !monitor.isStopped(); test = queue.shift()) {
      await test.run()
      onProgress()
    }
  }
  await Promise.all(tests.slice(0, concurrency).map(work))
}

export async function testServer(
  blueprint: Blueprint,
  operations: Operation[],
  target: Target,
  options: TestRunOptions,
): Promise<TestResult> {
  const [monitor, ids] = [new RunMonitor(), new KnownIds(blueprint)]
  const { add: onOutcome, isStopped } = monitor
  const context: TestContext = { ...options, blueprint, target, ids, onOutcome, isStopped }
  const tests = new Map(operations.map((operation) => [operation, new OperationTest(operation, context)]))
  const tally: Tally = new Map()
  for (const stage of stagesOf(operations)) {
    const staged = stage.flatMap((operation) => tests.get(operation) ?? [])
    await runAll(staged, options, monitor)
    // Learning between stages keeps the requests the same whichever answer comes first.
    for (const success of staged.flatMap(({ successes }) => successes.splice(0))) {
      ids.learn(success)
      addToTally(tally, labelOf(success.draft.operation), success.status)
    }
  }

  const { address } = target.upstream
  const unreachable = monitor.unreachable(address)
  if (unreachable && monitor.answers === 0) {
    const cases = [verdict('the target', 'unreachable-target', unreachable.message)]
    return { report: { command: 'test', cases, notes: [] }, unreachable }
  }
  const cases = [...tests.values()].flatMap((test) => test.cases)
  cases.push(...judgeCredentials([...tests.values()], target))
  if (unreachable) cases.push(verdict('the target', 'unreachable-target', unreachable.message))
  else if (tally.size === 0)
    cases.push(
      verdict('the target', 'nothing-succeeded', 'No valid request succeeded', 'Check --target and the credentials.'),
    )
  const cutShort = [...tests.values()].filter(({ hasMoreRules }) => hasMoreRules).length
  const notes = [
    `Sent ${counted(monitor.requests, 'request')} to ${address}, with --seed ${options.seed}.`,
    ...(cutShort > 0
      ? [`${counted(cutShort, 'operation')} had more rules to break than --max-invalid ${options.maxInvalid}.`]
      : []),
    ...monitor.unchecked.notes,
  ]
  const { routes, operations: share } = coverageOf(operations, tally)
  return { report: { command: 'test', cases, notes, coverage: { operations: share, routes } }, unreachable }
}
