/** What was typed into an operation's form. It is kept apart from the sample, which changes with the description. */
import { useMemo } from 'preact/hooks'
import type { OperationDetail } from '../../../app/control/types.js'
import { useStored } from '../../hooks/stored.js'
import { initialDraft, type FormDraft } from './draft.js'
import type { FormRow } from './rows.js'

interface Edits extends Partial<Omit<FormDraft, 'rows'>> {
  /** The text typed into each row, by its `keyOf`. A field that was emptied is "". */
  values?: Record<string, string>
}

/** A row's key includes its index, since a repeated parameter has several rows of one name. */
function keyOf(row: FormRow, rows: FormRow[]): string {
  const sameName = rows.filter((other) => other.in === row.in && other.name === row.name)
  return `${row.in} ${sameName.indexOf(row)} ${row.name}`
}

interface EditedDraft {
  draft: FormDraft
  edit: (edits: Omit<Edits, 'values'>) => void
  setValue: (row: FormRow, value: string) => void
  /** Discards the edits. It is undefined while there are none. */
  startOver?: () => void
}

export function useDraft(root: string, operation: OperationDetail): EditedDraft {
  const [stored, store] = useStored('sessionStorage', `draft ${root} ${operation.method} ${operation.path}`)
  const sample = useMemo(() => initialDraft(operation), [operation])
  const { values = {}, ...others } = JSON.parse(stored ?? '{}') as Edits
  const rows = sample.rows.map((row) => {
    const typed = values[keyOf(row, sample.rows)]
    return typed === undefined ? row : { ...row, value: typed || undefined }
  })
  const edit = (edits: Edits): void => store(JSON.stringify({ values, ...others, ...edits }))
  return {
    draft: { ...sample, ...others, rows },
    edit,
    setValue: (row, value) => edit({ values: { ...values, [keyOf(row, rows)]: value } }),
    startOver: stored === undefined ? undefined : () => store(undefined),
  }
}
