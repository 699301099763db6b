/** Keeps textual ids from repeating, where a pattern or a length leaves few of them. */
import { getOrCreate } from '../../core/get-or-create.js'
import type { Subject } from '../../fake/meanings/subject.js'
import type { Run } from '../run.js'

/** From this length on, an id has too many forms to repeat by chance. */
export const SHORTEST_SAFE_ID = 16
/** `generate` streams, and its memory must not grow with the count. */
const MOST_REMEMBERED = 100_000
const TRIES = 20

export type TextMaker = (run: Run, subject: Subject, attempt: number) => string

export function distinctIds(make: TextMaker): TextMaker {
  return (run, subject, attempt) => {
    const taken = getOrCreate(run.memory.ids, make, () => new Set<string>())
    let id = make(run, subject, attempt)
    for (let tries = 1; tries <= TRIES && taken.has(id); tries++) id = make(run, run.newSubject(), attempt + tries)
    // When nearly all are used up, trying again for each record would only take time.
    if (taken.has(id)) taken.clear()
    if (taken.size < MOST_REMEMBERED) taken.add(id)
    return id
  }
}
