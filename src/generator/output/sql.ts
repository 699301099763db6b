/** Records as standard SQL `INSERT` statements. */
import type { Json } from '../../core/json.js'
import type { LongIntegers } from '../../core/long-integers.js'
import { wordSet } from '../../fake/words.js'
import { toRow } from './csv.js'

/** The words that PostgreSQL, SQLite or MySQL refuse as a bare name and that fields are likely to be called. */
const RESERVED = wordSet(
  `add all alter and any array as asc authorization between both by case cast check collate column commit condition constraint create cross
  current_date current_time current_timestamp current_user default delete desc distinct drop else end escape except exists false fetch for
  foreign from full grant group having in index inner insert intersect interval into is join key leading left like limit natural not null
  offset on only or order outer primary range rank references returning right rows select set some table then to trailing transaction true
  union unique update user using values when where window with`,
)

export const identifier = (name: string): string =>
  /^[a-z_]\w*$/i.test(name) && !RESERVED.has(name.toLowerCase())
    ? name
    : `"${name.replaceAll('"', '""').replaceAll('\0', '\uFFFD')}"`

const NAME_PART = /"(?:[^"\0]|"")+"|[^."]+/g

/** A table as a user names it: `schema.table`. A part that is in double quotes already stays as it is. */
export function qualifiedName(written: string): string {
  const parts = written.match(NAME_PART) ?? []
  if (parts.length === 0 || parts.join('.') !== written) return identifier(written)
  return parts.map((part) => (part.startsWith('"') ? part : identifier(part))).join('.')
}

function literal(value: Json, longIntegers: LongIntegers): string {
  if (value === null) return 'NULL'
  if (typeof value === 'number' || typeof value === 'boolean') return longIntegers.text(value)
  // SQL has no way to write a zero byte, and some clients stop reading at one.
  return `'${(typeof value === 'string' ? value : longIntegers.stringify(value)).replaceAll("'", "''").replaceAll('\0', '\uFFFD')}'`
}

/** `table` is SQL, from `identifier` or `qualifiedName`. */
export function insertStatement(table: string, record: Json, longIntegers: LongIntegers): string {
  const row = toRow(record)
  const columns = Object.keys(row).map(identifier).join(', ')
  const values = Object.values(row)
    .map((value) => literal(value, longIntegers))
    .join(', ')
  return `INSERT INTO ${table} ${columns === '' ? 'DEFAULT VALUES' : `(${columns}) VALUES (${values})`};\n`
}
