/** Real descriptions have patterns that would take hours over their own examples. V8 has a linear engine for those. */
import { setFlagsFromString } from 'node:v8'

const REPEATED_GROUP = /\)[*+{]/
const UNICODE_ONLY = /\\[pP]\{|\\u(\{|[dD])|[\uD800-\uDFFF]/
const [SOON, NEVER] = [50_000, 1_000_000_000]

const fallBackAfter = (backtracks: number): void =>
  setFlagsFromString(
    `--enable-experimental-regexp-engine-on-excessive-backtracks --regexp-backtracks-before-fallback=${backtracks}`,
  )

/**
 * An expression keeps the threshold that held at its first use. No other may get a low one: each place where a search
 * fails counts as a backtrack, and the linear engine takes seconds and a gigabyte for 10 MB of text.
 */
function fallingBack(expression: RegExp): RegExp {
  fallBackAfter(SOON)
  expression.test('')
  fallBackAfter(NEVER)
  return expression
}

/** The fallback does not work under the flag `u`, which most texts do not need. */
export function withLinearFallback(expression: RegExp): RegExp {
  const { source, flags } = expression
  if (!REPEATED_GROUP.test(source)) return expression
  if (flags !== 'u') return fallingBack(expression)
  if (UNICODE_ONLY.test(source)) return expression
  const [plain, unicode] = [fallingBack(new RegExp(source)), new RegExp(expression)]
  return Object.assign(expression, {
    test: (text: string) => (/[\uD800-\uDFFF]/.test(text) ? unicode : plain).test(text),
  })
}
