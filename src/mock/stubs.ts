/** Stubs are answers that a test dictates. This is their form, and the check that one keeps to the description. */
import { didYouMean } from '../core/diagnostic.js'
import type { Json } from '../core/json.js'
import { requireDelayWithin, type Limits } from '../core/limits.js'
import { Refusal } from '../core/reply.js'
import type { Violation } from '../core/violation.js'
import { mediaFor, syntaxOf } from '../openapi/media-types.js'
import { labelOf, type Operation } from '../openapi/model.js'
import { responseFor, statusOf, usualResponse } from '../openapi/statuses.js'
import { allowsType } from '../validation/coerce.js'
import { toViolation } from '../validation/to-violation.js'
import type { Blueprint } from './blueprint.js'
import { chooseMedia } from './negotiate.js'
import { isSettable } from './render/headers.js'

export interface Stub {
  /** All that is given must hold. An empty `when` matches every request. */
  when?: {
    method?: string
    /** A path, or a template such as `/pets/{id}`. */
    path?: string
    operationId?: string
    query?: Record<string, string | number | boolean | (string | number | boolean)[]>
    headers?: Record<string, string>
    /** Objects match by the fields given, at any depth. */
    body?: Json
  }
  /** What is left out is as the mock would have made it. */
  respond: {
    status?: number
    headers?: Record<string, string | string[]>
    body?: Json
    /** Milliseconds. */
    delay?: number
    fault?: 'reset' | 'hang'
  }
  /** How many requests it answers. Without it, all of them. */
  times?: number
  /** Accepts a stub that breaks the description. */
  unchecked?: boolean
}

export interface StoredStub extends Stub {
  id: string
}

function operationsOf({ when = {} }: Stub, { api, router }: Blueprint): Operation[] {
  const { method, path, operationId } = when
  const routed = path === undefined ? api.operations : router.match(path).map(({ operation }) => operation)
  const fitting = routed.filter(
    (operation) =>
      (method === undefined || operation.method === method.toUpperCase()) &&
      (operationId === undefined || operation.id === operationId),
  )
  // Of the templates that fit a path, only the best one for each method gets its requests.
  return path === undefined
    ? fitting
    : fitting.filter((operation, index) => fitting.findIndex((other) => other.method === operation.method) === index)
}

export function declaredType({ respond: { headers = {} } }: Stub): string | undefined {
  return Object.entries(headers)
    .find(([name]) => name.toLowerCase() === 'content-type')?.[1]
    .toString()
}

function stubViolations(stub: Stub, operation: Operation, { generator: { schemas } }: Blueprint): Violation[] {
  const { status, body } = stub.respond
  const fault = (part: string, message: string): Violation[] => [
    { location: [part], severity: 'Error', code: part, message: `${labelOf(operation)} ${message}` },
  ]
  const response = status === undefined ? usualResponse(operation) : responseFor(operation, status)
  // Any server can fail in ways that its description leaves out.
  if (!response) return status !== undefined && status < 300 ? fault('status', `has no ${status} response`) : []
  if (body === undefined) return []
  if (response.content.length === 0)
    return statusOf(response) < 300 ? fault('body', `documents no body for ${response.status}`) : []
  const type = declaredType(stub)
  const media = type === undefined ? chooseMedia(response.content, undefined)?.media : mediaFor(response.content, type)
  if (!media) return fault('header', `does not answer with ${type}`)
  const schema = media.schema && schemas.read(media.schema)
  if (!schema || (typeof body === 'string' && syntaxOf(media.type) !== 'json' && !allowsType([schema], 'string')))
    return []
  return schemas
    .validator(schema, 'response')
    .problems(body)
    .map((problem) => toViolation('Response', ['body'], problem))
}

/** Refuses a stub that would teach a client something that the real server does not do. */
export function checkStub(stub: Stub, blueprint: Blueprint, limits: Limits): void {
  const { delay = 0, headers = {} } = stub.respond
  requireDelayWithin(limits, delay)
  const unsettable = Object.keys(headers).find((name) => !isSettable(name))
  if (unsettable !== undefined)
    throw new Refusal('UNPROCESSABLE_ENTITY', `A stub cannot set the header "${unsettable}".`)
  if (stub.unchecked) return
  const escape = 'To keep it all the same, set "unchecked" to true.'
  const operations = operationsOf(stub, blueprint)
  if (operations.length === 0) {
    const { method = 'GET', path = '/', operationId } = stub.when ?? {}
    const ids = blueprint.api.operations.flatMap(({ id }) => id ?? [])
    const remedy =
      operationId !== undefined && !ids.includes(operationId)
        ? didYouMean(operationId, ids, 'Check the operationId.')
        : `The nearest is ${blueprint.router.nearest(method.toUpperCase(), path)[0]}.`
    throw new Refusal('UNPROCESSABLE_ENTITY', `The stub matches no operation. ${remedy} ${escape}`)
  }
  const validation = operations.flatMap((operation) => stubViolations(stub, operation, blueprint)).slice(0, 50)
  if (validation[0])
    throw new Refusal('UNPROCESSABLE_ENTITY', `The stub breaks the description: ${validation[0].message}. ${escape}`, {
      members: { validation },
    })
}
