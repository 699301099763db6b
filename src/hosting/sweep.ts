/** Removes what has expired. Every replica does this, and it does no harm when two do it at once. */
import { DEFAULT_SESSION } from '../mock/sessions/session.js'
import { tidyProject } from './branches.js'
import { lockProject } from './projects.js'
import type { Store } from './store.js'

const SESSION_IDLE_MS = 30 * 60_000
/** After this long, whichever replica was writing an upload has died. */
const STAGING_MS = 60 * 60_000

export async function sweep(store: Store, now = Date.now()): Promise<void> {
  await store.sql
    .deleteFrom('documents')
    .where('project_id', 'is', null)
    .where('created_at', '<', now - STAGING_MS)
    .execute()

  const named = store.sql
    .selectFrom('branches as b')
    .innerJoin('projects as p', 'p.id', 'b.project_id')
    .select(['p.workspace', 'p.name as project', 'b.name as branch', 'b.id', 'b.project_id'])
  for (const expired of await named.where('b.expires_at', '<=', now).execute()) {
    await store.change(expired, async (sql) => {
      await lockProject(sql, expired)
      await tidyProject(sql, expired.project_id)
    })
  }

  const idle = store.sql
    .selectFrom('sessions')
    .where('name', '<>', DEFAULT_SESSION)
    .where('used_at', '<', now - SESSION_IDLE_MS)
  for (const branch of await named.where('b.id', 'in', idle.select('branch_id')).execute()) {
    const ids = idle.where('branch_id', '=', branch.id).select('id')
    await store.change(branch, (sql) => sql.deleteFrom('sessions').where('id', 'in', ids).execute())
  }
}
