/** Records as CSV that a spreadsheet opens as text, never as formulas. */
import type { stringify } from 'csv-stringify/sync'
import { isObject, own, type Json, type JsonObject } from '../../core/json.js'
import { LimitError, type Limits } from '../../core/limits.js'
import type { LongIntegers } from '../../core/long-integers.js'
import { onDemand } from '../../core/on-demand.js'
import { sizeCounter } from '../../core/size.js'

const csv = onDemand<{ stringify: typeof stringify }>('csv-stringify/sync')

/** Rows are written this many at a time, since the library needs many times a text's size in memory. */
export const CSV_BATCH = 1000

export function* batches(values: Iterable<Json>): Generator<Json[]> {
  let batch: Json[] = []
  for (const value of values) {
    if (batch.push(value) < CSV_BATCH) continue
    yield batch
    batch = []
  }
  yield batch
}

/** A value that is not an object is a row of one column. */
export const toRow = (record: Json): JsonObject => (isObject(record) ? record : { value: record })

export function columnsOf(records: readonly Json[]): string[] {
  const columns = new Set<string>()
  for (const record of records) for (const name of Object.keys(toRow(record))) columns.add(name)
  return [...columns]
}

function cell(value: Json | undefined, longIntegers: LongIntegers): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'string') return longIntegers.stringify(value)
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) && !/^-\d+(\.\d+)?$/.test(value) ? `'${value}` : value
}

export function csvLines(rows: readonly (Json | undefined)[][], longIntegers: LongIntegers): string {
  // A lone empty cell is quoted, or its row would read as a blank line.
  return csv().stringify(
    rows.map((row) => row.map((value) => cell(value, longIntegers))),
    { quoted_match: rows[0]?.length === 1 ? /\r|^$/ : /\r/ },
  )
}

export function recordLines(records: readonly Json[], columns: readonly string[], longIntegers: LongIntegers): string {
  const rows = records.map((record) => columns.map((name) => own(toRow(record), name)))
  return csvLines(rows, longIntegers)
}

export function toCsv(records: readonly Json[], longIntegers: LongIntegers, limits: Limits): string {
  const columns = columnsOf(records)
  // Where each record has keys of its own, the empty cells grow with the square of their number.
  if (records.length * columns.length > limits.responseValues)
    throw new LimitError('responseValues', limits, `A table of ${records.length} rows and ${columns.length} columns`)
  if (records.length === 0) return ''
  const counted = sizeCounter(limits)
  const lines = Array.from(batches(records), (batch) => counted(recordLines(batch, columns, longIntegers)))
  return csvLines([columns], longIntegers) + lines.join('')
}
