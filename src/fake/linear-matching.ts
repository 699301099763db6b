/** Real descriptions have patterns that would take hours over their own examples. V8 has a linear engine for those. */
import { setFlagsFromString } from 'node:v8'

const REPEATED_GROUP = /\)[*+{]/
const UNICODE_ONLY = /\\[pP]\{|\\u(\{|[dD])|[\uD800-\uDFFF]/

let isAllowed = false

/** For the whole process, and every expression that is first used from now on. */
export function allowLinearFallback(): void {
  if (!isAllowed) setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks')
  isAllowed = true
}

/** The fallback does not work under the flag `u`, which most texts do not need. */
export function withLinearFallback(expression: RegExp): RegExp {
  const { source, flags } = expression
  if (!REPEATED_GROUP.test(source)) return expression
  // Only now, since the process may be that of a program that uses the library.
  allowLinearFallback()
  if (flags !== 'u' || UNICODE_ONLY.test(source)) return expression
  const [plain, unicode] = [new RegExp(source), new RegExp(expression)]
  return Object.assign(expression, {
    test: (text: string) => (/[\uD800-\uDFFF]/.test(text) ? unicode : plain).test(text),
  })
}
