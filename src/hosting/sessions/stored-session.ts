/** All that a runner may ask to have done with the one session that its request belongs to. */
import { TextJournal } from './journal.js'
import { dropCollections, TextRecords } from './records.js'
import { lockSession, sessionNames, type SessionPlace } from './session-row.js'
import { TextStubs } from './stubs.js'

export interface StoredSession {
  records: TextRecords
  stubs: TextStubs
  journal: TextJournal
  whole: { reset(): Promise<void>; names(): Promise<string[]> }
}

function reset(place: SessionPlace): Promise<void> {
  return place.store.change(place.branch, async (sql) => {
    const { id } = await lockSession(sql, place)
    await dropCollections(sql, id)
    for (const table of ['stubs', 'journal', 'tallies'] as const)
      await sql.deleteFrom(table).where('session_id', '=', id).execute()
    await sql.updateTable('sessions').set({ size: 0, stubs_tag: null }).where('id', '=', id).execute()
  })
}

export const storedSession = (place: SessionPlace): StoredSession => ({
  records: new TextRecords(place),
  stubs: new TextStubs(place),
  journal: new TextJournal(place),
  whole: { reset: () => reset(place), names: () => sessionNames(place.store.sql, place.branch) },
})
