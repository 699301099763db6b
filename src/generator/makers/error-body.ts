/** What the fields of an error body should say for a status. */
import { STATUS_CODES } from 'node:http'
import { getOrCreate } from '../../core/get-or-create.js'
import { mapValues, type Json } from '../../core/json.js'
import { childPointer } from '../../core/pointer.js'
import { capitalise, plainName } from '../../fake/words.js'
import { documentedValue } from '../documented.js'
import type { FailureHint, RequestFault, Hint } from '../hint.js'
import type { Run } from '../run.js'
import { itemNames, type ObjectMember } from './members.js'

const DETAILS: Record<number, string> = {
  400: 'Bad request: it could not be understood.',
  401: 'Unauthorized: the credentials are missing or wrong.',
  403: 'Forbidden: these credentials do not allow it.',
  404: 'The resource was not found.',
  409: 'The request is in conflict with the current state.',
  422: 'Unprocessable entity: a value is not valid.',
  429: 'Too many requests. Try again later.',
}

const FAULT_LIST = /^(errors|details?|violations|issues|causes|invalid(params|fields)|(field|validation)errors)$/

const FIELD_AT_FAULT = /^(field|param|parameter|property|attribute)(name|path)?$/

const statusPhrase = (status: number): string => capitalise((STATUS_CODES[status] ?? 'Request failed').toLowerCase())

/** The values to try for a field, best first. */
function failureValues(name: string, status: number): Json[] | undefined {
  const phrase = statusPhrase(status)
  const snake = phrase.toLowerCase().replace(/\W+/g, '_')
  const codes = [
    snake,
    snake.toUpperCase(),
    STATUS_CODES[status] ?? phrase,
    snake.replace(/_(.)/g, (_match, letter: string) => letter.toUpperCase()),
    (STATUS_CODES[status] ?? '').replace(/\W/g, ''),
  ]
  const field = plainName(name).replace(/^(error|err)(?=.)/, '')
  if (/^(code|status|statuscode|httpstatus|httpcode|httpstatuscode)$/.test(field))
    return [status, ...codes, 'error', 'fail', false]
  if (/^(message|msg|title|error|reason|summary|text|s)$/.test(field)) return [phrase, ...codes, true]
  if (/^(detail|details|description)$/.test(field)) return [DETAILS[status] ?? `${phrase}.`]
  if (/^(type|name|key|kind)$/.test(field))
    return [...codes, `https://example.com/problems/${snake.replaceAll('_', '-')}`]
  return /^(success|ok)$/.test(field) ? [false] : undefined
}

const fieldOf = ({ location }: RequestFault): string => location.slice(location.length > 1 ? 1 : 0).join('.')

/** The values that describe one fault. Outside a list of faults, only a field that names a place gets any. */
function faultValues({ name, plan }: ObjectMember, fault: RequestFault, isListed: boolean): Json[] | undefined {
  const { location, code, message } = fault
  const field = plainName(name)
  if (plan.type === 'array' && isListed && FAULT_LIST.test(field)) return [[]]
  if (plan.type === 'array') return /^(loc|path)$/.test(field) ? [location.slice(field === 'loc' ? 0 : 1)] : undefined
  if (FIELD_AT_FAULT.test(field)) return [fieldOf(fault)]
  if (field === 'pointer') return [location[0] === 'body' ? childPointer('', ...location.slice(1)) : null]
  if (!isListed) return undefined
  if (/^(name|path|key|target)$/.test(field)) return [fieldOf(fault)]
  if (/^(message|msg|defaultmessage|detail|description|reason|error)$/.test(field)) return [message]
  if (!/^(code|type|keyword|rule)$/.test(field)) return undefined
  // Clients branch on a code, so one that is documented stays.
  return documentedValue(plan.shape, plan.accepts) === undefined ? [code] : undefined
}

/** The faults as a list, or as a map from each field to its messages. */
function faultListHint({ plan }: ObjectMember, failure: FailureHint, faults: readonly RequestFault[]): Hint {
  if (plan.type === 'array') return { failure: { ...failure, isList: true } }
  if (plan.shape.propertyNames.length > 0) return { failure }
  const messages = new Map<string, string[]>()
  for (const fault of faults) getOrCreate(messages, fieldOf(fault), () => []).push(fault.message)
  const lists = Object.fromEntries(messages)
  const map = [lists, mapValues(lists, (texts) => texts.join(' '))].find(plan.accepts)
  return map === undefined ? { failure } : { values: [map] }
}

/** Whether a member lists invalid fields under a status, such as 404, that has none. `errors` may be all a body has. */
const isNeedlessFaultList = (member: ObjectMember, status: number): boolean =>
  status !== 400 &&
  status !== 422 &&
  member.plan.type === 'array' &&
  plainName(member.name) !== 'errors' &&
  FAULT_LIST.test(plainName(member.name)) &&
  itemNames(member).some((name) => FIELD_AT_FAULT.test(plainName(name)))

export function failureHint(member: ObjectMember, failure: FailureHint, run: Run): Hint | undefined {
  const { plan, name } = member
  const { status, isOwn, faults = [], fault = faults[0] } = failure
  const ofFault = fault && faultValues(member, fault, failure.fault !== undefined)
  if (ofFault && (plan.isContainer || plan.firstValid(ofFault) !== undefined)) return { values: ofFault }
  if (faults.length === 0 && isNeedlessFaultList(member, status) && plan.accepts([])) return { values: [[]] }
  if (plan.isContainer)
    return faults.length > 0 && FAULT_LIST.test(plainName(name)) ? faultListHint(member, failure, faults) : { failure }
  const documented = plan.knownValue(run, undefined)
  const agrees = typeof documented === 'string' && documented.toLowerCase().includes(statusPhrase(status).toLowerCase())
  if (documented !== undefined && (isOwn || agrees)) return undefined
  const values = failureValues(name, status)
  return values && { values }
}

export const failureLength = ({ isList, faults = [] }: FailureHint): number => (isList ? faults.length : 1)

/** The hint for one item of a list in an error body. */
export function failureItemHint(failure: FailureHint, index: number, isText: boolean): Hint {
  const { status, isOwn, faults, isList } = failure
  const fault = isList ? faults?.[index] : undefined
  return fault ? { failure: { status, isOwn, fault }, values: isText ? [fault.message] : undefined } : { failure }
}
