/** Real descriptions have patterns that would take hours over their own examples. V8 has a linear engine for those. */
import { setFlagsFromString } from 'node:v8'

/** A repeated group, or several repeats that may compete for the same characters. */
const MAY_BACKTRACK = /\)[*+{]|[*+][^*+]*[*+][^*+]*[*+]/
const UNICODE_ONLY = /\\[pP]\{|\\u(\{|[dD])|[\uD800-\uDFFF]/
/** Backtracks. A long text has many in any case, and the linear engine takes seconds for each megabyte. */
const THRESHOLDS = { short: 50_000, long: 50_000_000, others: 1_000_000_000 }
const LONGEST_SHORT_TEXT = 5000

const fallBackAfter = (backtracks: number): void =>
  setFlagsFromString(
    `--enable-experimental-regexp-engine-on-excessive-backtracks --regexp-backtracks-before-fallback=${backtracks}`,
  )

/** An expression keeps the threshold that held at its first use. The flag is the whole process's, so it is put back. */
function fallingBack(source: string, flags: string, backtracks: number): RegExp {
  const expression = new RegExp(source, flags)
  fallBackAfter(backtracks)
  try {
    expression.test('')
  } finally {
    fallBackAfter(THRESHOLDS.others)
  }
  return expression
}

/** V8 has no room to repeat a group a million times. Such a text cannot be judged, so it is not refused. */
function passes(expression: RegExp, text: string): boolean {
  try {
    return expression.test(text)
  } catch (error) {
    if (error instanceof RangeError && text.length > LONGEST_SHORT_TEXT) return true
    throw error
  }
}

export function withLinearFallback(expression: RegExp): RegExp {
  const { source, flags } = expression
  if (!MAY_BACKTRACK.test(source)) return expression
  // The fallback does not work under the flag `u`, which most texts do not need.
  const needsFlag = flags === 'ui' || (flags === 'u' && UNICODE_ONLY.test(source))
  const [asWritten, plainFlags] = [new RegExp(expression), flags.replace('u', '')]
  let short: RegExp | undefined
  let long: RegExp | undefined
  const expressionFor = (text: string): RegExp => {
    if (needsFlag || (flags === 'u' && /[\uD800-\uDFFF]/.test(text))) return asWritten
    // V8 shares what it compiles among expressions with the same source.
    return text.length > LONGEST_SHORT_TEXT
      ? (long ??= fallingBack(`(?:${source})(?:)`, plainFlags, THRESHOLDS.long))
      : (short ??= fallingBack(`(?:${source})`, plainFlags, THRESHOLDS.short))
  }
  return Object.assign(expression, { test: (text: string) => passes(expressionFor(text), text) })
}
