/** Moments, in milliseconds since 1970, to text and back: strftime codes, Java patterns and RFC 3339. */
import { SpecimenError } from '../core/diagnostic.js'
import { own } from '../core/json.js'
import { DAY } from './fake.js'

export type DateFormat = (moment: number) => string
type Part = (date: Date) => string

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')

const pad = (value: number, width: number, filler = '0'): string =>
  (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(filler === '' ? 0 : width, filler)
const month: Part = (date) => MONTHS[date.getUTCMonth()] ?? ''
const weekday: Part = (date) => WEEKDAYS[date.getUTCDay()] ?? ''
const fraction = (date: Date, digits: number): string => pad(date.getUTCMilliseconds(), 3).padEnd(digits, '0')
const daysSinceMonday = (date: Date): number => (date.getUTCDay() + 6) % 7
const daysSinceNewYear = (date: Date): number => Math.round((date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY)
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (date: Date): Date => new Date(date.getTime() + (3 - daysSinceMonday(date)) * DAY)
const yearInCentury = (date: Date): number => ((date.getUTCFullYear() % 100) + 100) % 100
const clockHour = (date: Date): number => date.getUTCHours() % 12 || 12

const NUMERIC_CODES: Record<string, [read: (date: Date) => number, width: number, filler?: string]> = {
  Y: [(date) => date.getUTCFullYear(), 4],
  y: [yearInCentury, 2],
  C: [(date) => Math.floor(date.getUTCFullYear() / 100), 2],
  m: [(date) => date.getUTCMonth() + 1, 2],
  d: [(date) => date.getUTCDate(), 2],
  e: [(date) => date.getUTCDate(), 2, ' '],
  w: [(date) => date.getUTCDay(), 1],
  u: [(date) => daysSinceMonday(date) + 1, 1],
  j: [(date) => daysSinceNewYear(date) + 1, 3],
  U: [(date) => Math.floor((daysSinceNewYear(date) + 7 - date.getUTCDay()) / 7), 2],
  W: [(date) => Math.floor((daysSinceNewYear(date) + 7 - daysSinceMonday(date)) / 7), 2],
  G: [(date) => thursdayOf(date).getUTCFullYear(), 4],
  g: [(date) => yearInCentury(thursdayOf(date)), 2],
  V: [(date) => Math.floor(daysSinceNewYear(thursdayOf(date)) / 7) + 1, 2],
  H: [(date) => date.getUTCHours(), 2],
  k: [(date) => date.getUTCHours(), 2, ' '],
  I: [clockHour, 2],
  l: [clockHour, 2, ' '],
  M: [(date) => date.getUTCMinutes(), 2],
  S: [(date) => date.getUTCSeconds(), 2],
  s: [(date) => Math.floor(date.getTime() / 1000), 1],
  f: [(date) => date.getUTCMilliseconds() * 1e6, 9],
}

const TEXT_CODES: Record<string, Part> = {
  b: (date) => month(date).slice(0, 3),
  B: month,
  a: (date) => weekday(date).slice(0, 3),
  A: weekday,
  p: (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM'),
  P: (date) => (date.getUTCHours() < 12 ? 'am' : 'pm'),
  '3f': (date) => fraction(date, 3),
  '6f': (date) => fraction(date, 6),
  '9f': (date) => fraction(date, 9),
  '.f': (date) => (date.getUTCMilliseconds() === 0 ? '' : `.${fraction(date, 3)}`),
  '%': () => '%',
}

const SHORTHANDS: Record<string, string> = {
  F: '%Y-%m-%d',
  T: '%H:%M:%S',
  X: '%T',
  R: '%H:%M',
  D: '%m/%d/%y',
  x: '%D',
  r: '%I:%M:%S %p',
  v: '%e-%b-%Y',
  c: '%a %b %e %T %Y',
  '+': '%FT%T%.f%:z',
  h: '%b',
  '.3f': '.%3f',
  '.6f': '.%6f',
  '.9f': '.%9f',
  z: '+0000',
  ':z': '+00:00',
  Z: 'UTC',
  n: '\n',
  t: '\t',
}

const FLAG_FILLERS: Record<string, string> = { '-': '', _: ' ', '0': '0' }

const unknownCode = (code: string, remedy: string): SpecimenError =>
  new SpecimenError({ code: 'invalid-arguments', cause: `The date format has the unknown code "${code}".`, remedy })

function strftimeCode(written: string): Part {
  const flagged = own(FLAG_FILLERS, written.charAt(1))
  const code = written.slice(flagged === undefined ? 1 : 2)
  const numeric = own(NUMERIC_CODES, code)
  if (numeric) return (date) => pad(numeric[0](date), numeric[1], flagged ?? numeric[2])
  const shorthand = own(SHORTHANDS, code)
  const part = shorthand === undefined ? own(TEXT_CODES, code) : strftime(shorthand)
  if (part && flagged === undefined) return part
  throw unknownCode(written, 'Use codes such as %Y-%m-%d and %H:%M:%S, and %% for a percent sign.')
}

function strftime(format: string): Part {
  const parts = format
    .split(/(%[-_0]?(?:\.?[369]?f|:z|[^])?)/u)
    .map((piece, index): Part => (index % 2 === 0 ? () => piece : strftimeCode(piece)))
  return (date) => parts.reduce((text, part) => text + part(date), '')
}

/** The strftime of Rust's chrono, in UTC and English. Throws a SpecimenError, without a place, for an unknown code. */
export function compileStrftime(format: string): DateFormat {
  const print = strftime(format)
  return (moment) => print(new Date(moment))
}

const JAVA_CODES: Record<string, string> = {
  yyyy: '%Y',
  yy: '%y',
  M: '%-m',
  MM: '%m',
  MMM: '%b',
  MMMM: '%B',
  d: '%-d',
  dd: '%d',
  E: '%a',
  EE: '%a',
  EEE: '%a',
  EEEE: '%A',
  HH: '%H',
  mm: '%M',
  ss: '%S',
  SSS: '%3f',
}

/** A pattern such as `dd/MM/yyyy`. Throws like `compileStrftime`. */
export function compileJavaPattern(pattern: string): DateFormat {
  let quoted = false
  const remedy = `Use ${Object.keys(JAVA_CODES).join(' ')}, and put other letters between single quotes.`
  const format = pattern.replace(/''?|%|([a-zA-Z])\1*/g, (token) => {
    if (token === "''") return "'"
    if (token === '%') return '%%'
    if (token === "'") quoted = !quoted
    const code = token === "'" ? '' : quoted ? token : own(JAVA_CODES, token)
    if (code === undefined) throw unknownCode(token, remedy)
    return code
  })
  if (quoted) throw unknownCode("'", 'Close the quote.')
  return compileStrftime(format)
}

export const isoDate = compileStrftime('%F')
export const isoTime = compileStrftime('%T')
const withoutOffset = compileStrftime('%FT%T%.f')

/** RFC 3339 with a numeric offset, given in minutes east of UTC. */
export function rfc3339(moment: number, offset: number): string {
  const minutes = Math.abs(offset)
  const zone = `${offset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60), 2)}:${pad(minutes % 60, 2)}`
  return withoutOffset(moment + offset * 60_000) + zone
}

/** Whether a Date can hold the moment, with a year to spare for what is counted from it. */
export const isMoment = (moment: number): boolean => Math.abs(moment) <= 8.6e15

/** Reads a date, or a date and time, which is in UTC unless it has an offset. Undefined for any other text. */
export function parseMoment(text: string): number | undefined {
  const [, day, time = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i.exec(text) ?? []
  // Date.parse would take 30 February for 2 March.
  if (day === undefined || isoDate(Date.parse(day)) !== day) return undefined
  const moment = Date.parse(`${day}T${time}${zone.toUpperCase()}`)
  return Number.isNaN(moment) ? undefined : moment
}
