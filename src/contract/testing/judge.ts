/** Decides what a server's answers to the test requests mean. */
import { getOrCreate } from '../../core/get-or-create.js'
import { onSide } from '../../core/violation.js'
import type { Operation } from '../../openapi/model.js'
import { responseFor, usualResponse } from '../../openapi/statuses.js'
import { findingOf, verdict, type Case, type Finding, type Severity } from '../report/report.js'
import type { InvalidRequest } from './invalid-requests.js'
import type { OperationTest } from './operation-test.js'
import type { CheckedResponse, Target } from './target.js'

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
  const isUndocumented = others.length < findings.length
  const failed = (severity: Severity, code: string, remedy?: string, remark = ''): Finding[] => {
    const message = `A valid request must succeed, but got ${status}${remark}`
    return [{ severity, code, message, remedy, at: '/response/status' }, ...others]
  }
  if (status >= 500) return failed('error', 'server-error')
  const namesIds = hasBody && responseFor(operation, status, false) !== undefined
  const refusalRemedy = remedyForRefusal(operation, status, namesIds)
  if (refusalRemedy)
    return failed('warning', 'refused', refusalRemedy, isUndocumented ? ', which is not documented' : '')
  if (status === 404 || status === 405)
    return failed('error', 'not-implemented', 'Check that --target ends in the base path, if the API has one.')
  if (isUndocumented) return findings
  const remedy = 'If the server has a rule that the description lacks, add it, or add an example that keeps it.'
  return failed('warning', 'refused', remedy)
}

/** Any 4xx will do, documented or not. One that is documented must look as it is described. */
export function judgeInvalid({ at, isUnreadable }: InvalidRequest, rule: string, answer: CheckedResponse): Finding[] {
  const { status } = answer
  if (status >= 400 && status < 500)
    return isUnreadable ? [] : ofResponse(answer).filter(({ code }) => code !== 'status')
  const message = `An invalid request must get a 4xx, but got ${status}. ${rule}`
  return [{ severity: 'error', code: status >= 500 ? 'server-error' : 'accepted-invalid', message, at }]
}

/** The tests of secured operations, by the names of the given credentials that they were sent. */
function byCredentials(tests: OperationTest[], target: Target): Map<string, OperationTest[]> {
  const secured = tests.filter(({ operation }) => operation.security.some((schemes) => schemes.length > 0))
  const groups = new Map<string, OperationTest[]>()
  for (const test of secured) {
    const given = target.credentialsFor(test.operation).filter(target.isGiven)
    if (given.length > 0) getOrCreate(groups, given.map(({ name }) => name).join(' and '), () => []).push(test)
  }
  // The user may have given an Authorization header where the description asks for an API key.
  return groups.size === 0 && 'authorization' in target.given.headers ? new Map([['authorization', secured]]) : groups
}

function whyNotAccepted(tests: OperationTest[]): string | undefined {
  // Where credentials are optional, a success does not show that they were taken.
  const requiring = tests.filter(({ operation }) => operation.security.every((schemes) => schemes.length > 0))
  const conclusive = requiring.length > 0 ? requiring : tests
  if (conclusive.some(({ operation, validStatuses }) => validStatuses.some((status) => isSuccess(operation, status))))
    return undefined
  const statuses = conclusive.flatMap(({ validStatuses }) => validStatuses)
  // A 403 beside a 404 is more likely a missing right than a bad token.
  if (statuses.includes(401) || (statuses.length > 0 && statuses.every((status) => status === 403)))
    return `were accepted by no secured operation: the server answered ${statuses.includes(401) ? 401 : 403}`
  const expected = conclusive.find(({ credentialsFault }) => credentialsFault)?.credentialsFault
  return expected && statuses.length === 0 ? `are empty or malformed. ${expected}` : undefined
}

/** Fails a run whose credentials no secured operation accepted, since those operations then went untested. */
export function judgeCredentials(tests: OperationTest[], target: Target): Case[] {
  return [...byCredentials(tests, target)].flatMap(([names, group]) => {
    const fault = whyNotAccepted(group)
    const remedy = 'Check that the secret is set, and has not expired. To test only what is public, leave it out.'
    return fault ? verdict('the credentials', 'bad-credentials', `The credentials in ${names} ${fault}`, remedy) : []
  })
}
