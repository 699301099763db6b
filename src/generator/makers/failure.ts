/** What the fields of an error body should say for a status. */
import { STATUS_CODES } from 'node:http'
import type { Json } from '../../documents/json.js'
import { capitalise, plainName } from '../../fake/words.js'

const DETAILS: Record<number, string> = {
  400: 'Bad request: it could not be understood.',
  401: 'Unauthorized: the credentials are missing or wrong.',
  403: 'Forbidden: these credentials do not allow it.',
  404: 'The resource was not found.',
  409: 'The request is in conflict with the current state.',
  422: 'Unprocessable entity: a value is not valid.',
  429: 'Too many requests. Try again later.',
}

export const statusPhrase = (status: number): string =>
  capitalise((STATUS_CODES[status] ?? 'Request failed').toLowerCase())

/** The values to try for a field, best first. */
export function failureValues(name: string, status: number): Json[] | undefined {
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
