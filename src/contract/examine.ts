/** Checks a real server's response as it came over the wire, and says what it could not check. */
import { heapLimit, MORE_HEAP } from '../core/heap.js'
import { LimitError, type Limits } from '../core/limits.js'
import { hasNoBody } from '../core/reply.js'
import { headerValue, type Headers } from '../core/request.js'
import type { Violation } from '../core/violation.js'
import { estimateHeap } from '../documents/heap-estimate.js'
import { essenceOf, isSequence, mediaFor, syntaxOf, type Syntax } from '../openapi/media-types.js'
import type { Operation } from '../openapi/model.js'
import { responseFor } from '../openapi/statuses.js'
import type { SchemaSet } from '../schema/schema-set.js'
import { checkResponse } from '../validation/check-response.js'
import { decompress, UndecodableError } from '../validation/decompress.js'
import type { BufferedBody } from './upstream.js'

export interface ResponseHead {
  status: number
  headers: Headers
}

export interface Examined {
  violations: Violation[]
  /** Why the body was not held to its schema, though it has one. */
  unchecked?: string
  /** Decompressed, where that could be done. */
  body?: Buffer
}

/** The syntax of a body that has a documented schema. Undefined when the body cannot break the description. */
export function checkedSyntax(operation: Operation, { status, headers }: ResponseHead): Syntax | undefined {
  const type = headerValue(headers, 'content-type')
  if (type === undefined || hasNoBody(operation.method, status)) return undefined
  const media = mediaFor(responseFor(operation, status)?.content ?? [], type)
  const syntax = syntaxOf(type)
  return media && syntax !== 'binary' && (media.schema || syntax === 'json') ? syntax : undefined
}

const TOO_HEAVY = `The heap has no room for so many values. To check them, ${MORE_HEAP}.`

const pastSize = (limits: Limits): string => new LimitError('responseSize', limits, 'The body').message

/** Of a stream that has not ended, the events or lines that are whole. */
function completeEvents(bytes: Buffer, syntax: Syntax | undefined): Buffer {
  const ends = (syntax === 'events' ? ['\n\n', '\r\n\r\n'] : ['\n']).map((end) => bytes.lastIndexOf(end))
  return bytes.subarray(0, Math.max(0, ...ends))
}

async function decode(
  { headers }: ResponseHead,
  { bytes, stoppedBy }: BufferedBody,
  syntax: Syntax | undefined,
  limits: Limits,
): Promise<Examined> {
  const encoding = headerValue(headers, 'content-encoding')
  const unread = (unchecked: string): Examined => ({ violations: [], unchecked })
  if (stoppedBy === 'size') return unread(pastSize(limits))
  if (stoppedBy === 'time') {
    const body = isSequence(syntax) && encoding === undefined ? completeEvents(bytes, syntax) : undefined
    if (!body?.length) return unread('The body had not ended.')
    return { ...unread('Only the start of the stream was checked.'), body }
  }
  if (encoding === undefined || bytes.length === 0) return { violations: [], body: bytes }
  try {
    const body = await decompress(bytes, encoding, limits.responseSize)
    return body ? { violations: [], body } : unread(pastSize(limits))
  } catch (error) {
    if (!(error instanceof UndecodableError)) throw error
    if (error.isUnknown) return unread(error.message)
    return { violations: [{ location: ['body'], severity: 'Error', code: 'encoding', message: error.message }] }
  }
}

export async function examine(
  operation: Operation,
  head: ResponseHead,
  buffered: BufferedBody,
  schemas: SchemaSet,
  limits: Limits,
): Promise<Examined> {
  const syntax = checkedSyntax(operation, head)
  const { body, violations, unchecked } = await decode(head, buffered, syntax, limits)
  const checkHeadOnly = async (reason: string): Promise<Examined> => {
    const checked = await checkResponse(operation, head, schemas, limits)
    return { body, violations: checked.violations, unchecked: reason }
  }
  const isJson = syntax === 'json' || syntax === 'json-lines'
  if (body && isJson && estimateHeap(body.toString('latin1'), 'json') > heapLimit()) return checkHeadOnly(TOO_HEAVY)
  try {
    const checked = await checkResponse(operation, { ...head, body }, schemas, limits)
    // The first events of a stream say nothing of how many it will have.
    const found = checked.violations.filter(
      ({ code, location }) => buffered.stoppedBy === 'end' || code !== 'minItems' || location.length > 1,
    )
    const isSkipped = body && checked.value === undefined && !found.some(({ location }) => location[0] === 'body')
    const type = essenceOf(headerValue(head.headers, 'content-type') ?? '')
    const reason = unchecked ?? (isSkipped ? `Bodies of ${type} are not held to their schema.` : undefined)
    return { body, violations: [...violations, ...found], unchecked: syntax && reason }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error
    return checkHeadOnly(error.message)
  }
}
