/** Real descriptions have patterns that V8 would take hours over, even with their own examples. */
import { createContext, Script, type Context } from 'node:vm'
import { automatonFor, countStates } from './automaton.js'
import { longestQuickText } from './backtracking.js'
import { syntaxOf } from './syntax.js'

type Test = (text: string) => boolean

const MOST_STATES = 50_000
/** Setting a clock takes longer than most matches. */
const MOST_UNTIMED_STEPS = 20_000_000
const TIMEOUT_MS = 1000
/** V8 is many times quicker over a long text, unless it backtracks. */
const FIRST_TRY_MS = 100

let clock: { script: Script; context: Context } | undefined

/** Undefined when the time ran out. */
function inTime(timeout: number, work: () => boolean | undefined): boolean | undefined {
  const { script, context } = (clock ??= { script: new Script('work()'), context: createContext() })
  try {
    return script.runInContext(Object.assign(context, { work }), { timeout }) as boolean | undefined
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined
    throw error
  } finally {
    delete context.work
  }
}

/** Undefined when the stack ran out, as it does for a group that repeats a million times, or nests thousands deep. */
export function inStack<Result>(work: () => Result): Result | undefined {
  try {
    return work()
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}

function boundedTest(expression: RegExp): Test {
  const native = (text: string): boolean | undefined => inStack(() => expression.test(text))
  const known = inStack(() => {
    const pattern = syntaxOf(expression)
    return { pattern, longestQuick: longestQuickText(pattern), states: countStates(pattern) }
  })
  let automaton: Test | undefined
  const judge = (text: string): boolean | undefined => {
    if (!known || known.states > MOST_STATES) return inTime(TIMEOUT_MS, () => native(text))
    const matches = (automaton ??= automatonFor(known.pattern, expression.flags))
    if (text.length * known.states <= MOST_UNTIMED_STEPS) return matches(text)
    return inTime(FIRST_TRY_MS, () => native(text)) ?? inTime(TIMEOUT_MS, () => matches(text))
  }
  const longestQuick = known?.longestQuick ?? -1
  // A text that cannot be judged is not refused.
  return (text) => (text.length <= longestQuick ? native(text) : undefined) ?? inStack(() => judge(text)) ?? true
}

/** An expression whose `test` always ends soon. It may have the flags `u` and `i`. */
export function boundedRegExp(source: string, flags: string): RegExp {
  let test: Test | undefined
  return Object.assign(new RegExp(source, flags), {
    test: (text: string) => (test ??= boundedTest(new RegExp(source, flags)))(text),
  })
}
