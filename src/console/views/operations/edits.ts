/** What was typed into an operation's form. It is kept apart from the sample, which changes with the description. */
import { useMemo } from 'preact/hooks'
import type { OperationDetail } from '../../../app/control/shapes.js'
import { useStored } from '../../hooks/stored.js'
import { draftOf, type Draft } from './draft.js'
import type { Row } from './rows.js'

interface Edits extends Partial<Omit<Draft, 'rows'>> {
  /** By `keyOf`. An emptied field is "". */
  values?: Record<string, string>
}

/** A repeated parameter has several rows. */
function keyOf(row: Row, rows: Row[]): string {
  const namesakes = rows.filter((other) => other.in === row.in && other.name === row.name)
  return `${row.in} ${namesakes.indexOf(row)} ${row.name}`
}

interface EditedDraft {
  draft: Draft
  edit: (edits: Omit<Edits, 'values'>) => void
  setValue: (row: Row, value: string) => void
  /** Undefined while nothing is edited. */
  startOver?: () => void
}

export function useDraft(root: string, operation: OperationDetail): EditedDraft {
  const [stored, store] = useStored('sessionStorage', `draft ${root} ${operation.method} ${operation.path}`)
  const sample = useMemo(() => draftOf(operation), [operation])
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
