/** Matches patterns in bounded time. Real descriptions have some that V8 would take hours over. */
import { createContext, Script, type Context } from 'node:vm'
import { automatonFor, countStates } from './automaton.js'
import { longestQuickText } from './backtracking.js'
import { parseRegExp } from './syntax.js'

type Test = (text: string) => boolean

const MOST_STATES = 50_000
/** A match with fewer steps runs without a timeout, since setting one takes longer than most matches. */
const MOST_UNTIMED_STEPS = 20_000_000
const TIMEOUT_MS = 1000
/** V8 gets this long for a long text first, since it is many times quicker unless it backtracks. */
const FIRST_TRY_MS = 100

let timer: { script: Script; context: Context } | undefined

/** Runs `work`, and returns undefined if the time runs out. */
function withTimeout(timeout: number, work: () => boolean | undefined): boolean | undefined {
  const { script, context } = (timer ??= { script: new Script('work()'), context: createContext() })
  try {
    return script.runInContext(Object.assign(context, { work }), { timeout }) as boolean | undefined
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined
    throw error
  } finally {
    delete context.work
  }
}

/** Runs `work`, and returns undefined if the stack overflows, as for a group that repeats a million times. */
export function unlessStackOverflows<Result>(work: () => Result): Result | undefined {
  try {
    return work()
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}

function boundedTest(expression: RegExp): Test {
  const native = (text: string): boolean | undefined => unlessStackOverflows(() => expression.test(text))
  const known = unlessStackOverflows(() => {
    const pattern = parseRegExp(expression)
    return { pattern, longestQuick: longestQuickText(pattern), states: countStates(pattern) }
  })
  let automaton: Test | undefined
  const slowTest = (text: string): boolean | undefined => {
    if (!known || known.states > MOST_STATES) return withTimeout(TIMEOUT_MS, () => native(text))
    const matches = (automaton ??= automatonFor(known.pattern, expression.flags))
    if (text.length * known.states <= MOST_UNTIMED_STEPS) return matches(text)
    return withTimeout(FIRST_TRY_MS, () => native(text)) ?? withTimeout(TIMEOUT_MS, () => matches(text))
  }
  const longestQuick = known?.longestQuick ?? -1
  // A text that cannot be judged is not refused.
  return (text) =>
    (text.length <= longestQuick ? native(text) : undefined) ?? unlessStackOverflows(() => slowTest(text)) ?? true
}

/** An expression whose `test` always ends soon. It may have the flags `u` and `i`. */
export function boundedRegExp(source: string, flags: string): RegExp {
  let test: Test | undefined
  return Object.assign(new RegExp(source, flags), {
    test: (text: string) => (test ??= boundedTest(new RegExp(source, flags)))(text),
  })
}
