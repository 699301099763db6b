/** The process in which a host's documents are read and run. */
import { toEntry } from '../../mock/sessions/journal.js'
import { isQuickRunner, performTasks } from '../../sandbox/inside.js'
import { answer } from './answer.js'
import { limits } from './setup.js'
import type { JournalTask, Task } from './tasks.js'
import { validateUpload } from './validate-upload.js'
import { warmUp } from './warm-up.js'

const toEntries = ({ exchanges }: JournalTask): string[] =>
  exchanges.map((exchange) => JSON.stringify({ ...toEntry(0, exchange, limits.journalBodySize), id: undefined }))

if (isQuickRunner()) await warmUp()
performTasks(async (task: Task) =>
  task.type === 'upload' ? validateUpload(task) : task.type === 'journal' ? toEntries(task) : answer(task),
)
