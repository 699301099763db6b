/** The `csv` generator: the rows of a file, as objects of strings. */
import type * as CsvParse from 'csv-parse/sync'
import { messageOf } from '../../core/diagnostic.js'
import { getOrCreate } from '../../core/get-or-create.js'
import { own, type JsonObject } from '../../core/json.js'
import { onDemand } from '../../core/on-demand.js'
import { readTemplateFile } from '../files.js'
import type { TemplateLocation } from '../location.js'
import { recordShape, SCALAR, UNKNOWN } from '../shape.js'
import { generator, type FieldGenerator } from './generator.js'
import { TEXT } from './options.js'
import { SEQUENTIAL, takeTurn } from './selection.js'

const csvParser = onDemand<typeof CsvParse>('csv-parse/sync')

interface Table {
  columns: string[]
  rows: JsonObject[]
}

/** How many parsed files are cached. A computed name can lead to any number of them. */
const KEPT_TABLES = 64

function readTable(file: string, location: TemplateLocation): Table {
  const text = readTemplateFile(file, location)
  const { parse } = csvParser()
  try {
    const [columns = [], ...rows] = parse(text, {
      skip_empty_lines: true,
      relax_column_count: true,
      relax_quotes: true,
    })
    const toRow = (cells: string[]): JsonObject =>
      Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? '']))
    return { columns, rows: rows.map(toRow) }
  } catch (error) {
    throw location.error(`"${file}" is not CSV: ${messageOf(error)}.`, 'Check its quotes.', 'unreadable-file')
  }
}

/** With a column, the generator gives that cell in place of the row. */
export function csv(column?: string): FieldGenerator {
  const tables = new Map<string, Table>()
  return generator({ file: TEXT, sequential: SEQUENTIAL }, ({ file, sequential = true }, use) => {
    const { location, context } = use
    if (file === undefined) throw location.error('The generator "csv" has no "file".', 'Name the file to read.')
    if (tables.size > KEPT_TABLES) tables.clear()
    const { columns, rows } = getOrCreate(tables, file, () => readTable(file, location.child('file')))
    if (rows.length === 0) return { draw: () => null, shape: UNKNOWN }
    if (column !== undefined && !columns.includes(column)) {
      throw location.unknown(`"${file}" has no column "${column}".`, column, columns)
    }
    return {
      draw(scope) {
        const row = sequential
          ? rows[takeTurn(sequential, use, scope, context)(rows.length)]
          : scope.run.random.pick(rows)
        return (column === undefined ? row : own(row, column)) ?? null
      },
      shape: column === undefined ? recordShape(columns) : SCALAR,
    }
  })
}
