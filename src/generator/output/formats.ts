/** Values as the text of a file, a piece at a time, so that any number of them takes the same memory. */
import type { Diagnostic } from '../../core/diagnostic.js'
import type { Json } from '../../core/json.js'
import type { LongIntegers } from '../../core/long-integers.js'
import { batches, columnsOf, CSV_BATCH, csvLines, recordLines } from './csv.js'
import { toYaml } from './yaml.js'

export function* jsonArray(values: Iterable<Json>, pretty: boolean, longIntegers: LongIntegers): Generator<string> {
  let separator = '['
  for (const value of values) {
    yield (
      separator +
      (pretty ? `\n${longIntegers.stringify(value, 2)}`.replaceAll('\n', '\n  ') : longIntegers.stringify(value))
    )
    separator = ','
  }
  yield separator === '[' ? '[]\n' : pretty ? '\n]\n' : ']\n'
}

export function* yamlArray(values: Iterable<Json>, longIntegers: LongIntegers): Generator<string> {
  let isEmpty = true
  for (const value of values) {
    yield toYaml([value], longIntegers)
    isEmpty = false
  }
  if (isEmpty) yield '[]\n'
}

/** The columns are the known ones and those of the first batch, since the header has to be written first. */
export function* csvTable(
  records: Iterable<Json>,
  known: readonly string[],
  longIntegers: LongIntegers,
  onWarning: (warning: Diagnostic) => void,
): Generator<string> {
  let columns: string[] | undefined
  let hasWarned = false
  for (const batch of batches(records)) {
    const seen = columnsOf(batch)
    if (!columns) {
      // A known field that a whole batch lacks was left out on purpose, by `--prune` or `--optionals 0`.
      columns = [...new Set([...known.filter((name) => batch.length === 0 || seen.includes(name)), ...seen])]
      if (columns.length > 0) yield csvLines([columns], longIntegers)
    }
    const header = columns
    const late = seen.find((name) => !header.includes(name))
    if (late !== undefined && !hasWarned) {
      onWarning({
        code: 'late-column',
        cause: `"${late}" first appears after row ${CSV_BATCH}, and has no column.`,
        remedy: 'Use --format ndjson for records that differ this much.',
      })
      hasWarned = true
    }
    yield recordLines(batch, header, longIntegers)
  }
}
