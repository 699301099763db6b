/** Decides what a server's answer to a test request means. */
import { onSide } from '../../core/violation.js'
import type { Operation } from '../../openapi/model.js'
import { responseFor, usualResponse } from '../../openapi/statuses.js'
import { findingOf, type Finding, type Severity } from '../report/report.js'
import type { InvalidRequest } from './invalid-requests.js'
import type { CheckedResponse } from './target.js'

const aboutStatus = (severity: Severity, code: string, message: string, remedy?: string): Finding => ({
  severity,
  code,
  message,
  remedy,
  at: '/response/status',
})

/** Some operations document nothing but a redirect or an error. */
export const isSuccess = (operation: Operation, status: number): boolean =>
  status < 400 || (responseFor(operation, status, false) ?? false) === usualResponse(operation)

/** An undocumented error status is only a warning in live traffic, but here the request was made to fit. */
const ofResponse = ({ violations }: CheckedResponse): Finding[] =>
  onSide('Response', violations).map((violation) => ({
    ...findingOf(violation),
    severity: violation.code === 'writeOnly' ? 'warning' : 'error',
  }))

/** The remedy for a refusal that even a valid request can get, such as a 401 or a 409. These are only warnings. */
function remedyForRefusal({ path }: Operation, status: number, namesIds: boolean): string | undefined {
  if (status === 401 || status === 403) return 'Give credentials with --header or --param.'
  if (status === 429) return 'Lower --concurrency.'
  if (status === 404 && (path.includes('{') || namesIds)) return 'Give an id that exists with --param.'
  return status === 409 ? 'Start the server with fresh data, or give another --seed.' : undefined
}

export function judgeValid(operation: Operation, answer: CheckedResponse, hasBody: boolean): Finding[] {
  const { status } = answer
  const findings = ofResponse(answer)
  if (isSuccess(operation, status)) return findings
  const others = findings.filter(({ code }) => code !== 'status')
  const message = `A valid request must succeed, but got ${status}`
  if (status >= 500) return [aboutStatus('error', 'server-error', message), ...others]
  const namesIds = hasBody && responseFor(operation, status, false) !== undefined
  const refusalRemedy = remedyForRefusal(operation, status, namesIds)
  if (refusalRemedy) {
    const undocumented = others.length < findings.length ? ', which is not documented' : ''
    return [aboutStatus('warning', 'refused', message + undocumented, refusalRemedy), ...others]
  }
  if (status === 404 || status === 405)
    return [
      aboutStatus(
        'error',
        'not-implemented',
        message,
        'Check that --target ends in the base path, if the API has one.',
      ),
      ...others,
    ]
  if (others.length < findings.length) return findings
  const remedy = 'If the server has a rule that the description lacks, add it, or add an example that keeps it.'
  return [aboutStatus('warning', 'refused', message, remedy), ...findings]
}

/** Any 4xx will do, documented or not. One that is documented must look as it is described. */
export function judgeInvalid({ at, isUnreadable }: InvalidRequest, rule: string, answer: CheckedResponse): Finding[] {
  const { status } = answer
  if (status >= 400 && status < 500)
    return isUnreadable ? [] : ofResponse(answer).filter(({ code }) => code !== 'status')
  const message = `An invalid request must get a 4xx, but got ${status}. ${rule}`
  return [{ severity: 'error', code: status >= 500 ? 'server-error' : 'accepted-invalid', message, at }]
}
