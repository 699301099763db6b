/** Follows a session's journal. */
import type { JournalEntry } from '../../mock/sessions/journal.js'
import type { ApiClient } from '../api/client.js'
import { useLoad, type LoadState } from './load.js'

const POLL_MS = 1000
const MAX_ENTRIES = 1000

/** A host with several replicas may list entries a little out of the order of their ids. */
async function entriesAfter(client: ApiClient, id: number): Promise<JournalEntry[]> {
  return (await client.get<JournalEntry[]>('requests', { after: String(id) })).sort((a, b) => a.id - b.id)
}

async function catchUp(client: ApiClient, known: JournalEntry[] = []): Promise<JournalEntry[]> {
  const last = known.at(-1)
  if (last) {
    // The last known entry is asked for again. When it is gone, the journal was cleared or the server restarted.
    const [first, ...fresh] = await entriesAfter(client, last.id - 1)
    if (first?.id === last.id && first.time === last.time)
      return fresh.length === 0 ? known : [...known, ...fresh].slice(-MAX_ENTRIES)
  }
  const all = await entriesAfter(client, 0)
  return all.length === 0 && !last ? known : all.slice(-MAX_ENTRIES)
}

export const useJournal = (client: ApiClient): LoadState<JournalEntry[]> =>
  useLoad((known) => catchUp(client, known), [client], POLL_MS)
