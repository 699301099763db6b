/** Counts the responses whose bodies were not held to their schema, by the reason. */
import { counted } from './report.js'

/** A reason can quote what a server sent, so there may be any number of them. */
const MAX_REASONS = 20

export class Unchecked {
  private readonly times = new Map<string, number>()

  add(reason: string | undefined): void {
    if (reason === undefined) return
    const { times } = this
    const key = times.has(reason) || times.size < MAX_REASONS ? reason : 'For other reasons.'
    times.set(key, (times.get(key) ?? 0) + 1)
  }

  get notes(): string[] {
    return [...this.times].map(([reason, times]) => `Not fully checked in ${counted(times, 'response')}: ${reason}`)
  }
}
