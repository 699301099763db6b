/** Which documented response covers a status. */
import type { Operation, Response } from './model.js'

/** The response for a status: its own, its range's, or the default one. */
export function responseFor({ responses }: Operation, status: number, orDefault = true): Response | undefined {
  const keys = [String(status), `${Math.floor(status / 100)}XX`, ...(orDefault ? ['default'] : [])]
  return keys.map((key) => responses.find((response) => response.status === key)).find(Boolean)
}

/** The status that a response is sent with when none is asked for: 200 for `2XX` and `default`. */
export const statusOf = ({ status }: Response): number =>
  status === 'default' ? 200 : Number(status.replace('XX', '00'))

/** The response to a valid request. Clients expect the happy path unless they ask for a failure. */
export function usualResponse({ responses }: Operation): Response | undefined {
  // Numeric keys come first in a JavaScript object, lowest first, so the first 2xx is the lowest.
  return (
    responses.find(({ status }) => status.startsWith('2')) ??
    responses.find(({ status }) => status === 'default') ??
    responses.find(({ status }) => !status.startsWith('1'))
  )
}
