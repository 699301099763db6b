/** JGD's built-in keys that read arguments, and their close relatives: text of a given size, and times. */
import { preview, type Json } from '../../core/json.js'
import { isMoment, isoDate, isoTime, parseMoment } from '../../fake/date-formats.js'
import { DAY } from '../../fake/fake.js'
import { ALPHANUMERIC } from '../../fake/random.js'
import type { Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import type { Run } from '../run.js'
import {
  characters,
  loremWord,
  PARAGRAPH_SENTENCES,
  PARAGRAPHS,
  prose,
  SENTENCE,
  SENTENCE_WORDS,
  SENTENCES,
  WORDS,
  type Prose,
} from '../text.js'
import { VALUES } from '../values.js'
import { fillDigits } from './keys.js'

export interface Prepared {
  draw: (run: Run) => Json
  /** The fewest bytes in a value. */
  size?: number
}

/** `text` is all that stood between the parentheses. */
export type Key = (text: string, site: TemplateLocation) => Prepared

const YEAR = 365 * DAY
const GEOHASH = '0123456789bcdefghjkmnpqrstuvwxyz'

export function splitArguments(text: string): string[] {
  return text.trim() === '' ? [] : text.split(text.includes('..') ? '..' : ',').map((part) => part.trim())
}

export const wholeNumber = (text = ''): number | undefined =>
  /^\+?\d+$/.test(text) ? Math.min(Number(text), Number.MAX_SAFE_INTEGER) : undefined

/** Arguments that are computed would be warned of for every value. */
function warnOfIgnored(argument: string, remedy: string, site: TemplateLocation): void {
  if (argument.trim() !== '' && !site.compilation.finished)
    site.warn(`The argument ${preview(argument)} is ignored.`, remedy)
}

/** One that cannot be read takes its default. */
const readArguments = <T>(
  text: string,
  site: TemplateLocation,
  wanted: string,
  read: (argument: string) => T | undefined,
): (T | undefined)[] =>
  splitArguments(text).map((argument) => {
    const value = read(argument)
    if (value === undefined) warnOfIgnored(argument, `Write ${wanted}.`, site)
    return value
  })

function sizeRange(text: string, site: TemplateLocation, [fewest, most]: Range): Range {
  const args = readArguments(text, site, 'a whole number', wholeNumber)
  const [min, max] = args.length === 1 ? [args[0], args[0]] : args
  if (min !== undefined && max !== undefined && min > max) {
    throw site.error(`The size (${text}) runs from ${min} down to ${max}.`, 'Put the smaller number first.')
  }
  return [min ?? Math.min(fewest, max ?? fewest), max ?? Math.max(most, min ?? most)]
}

function sized({ size, write }: Prose, usual: Range, before = '', after = ''): Key {
  return (text, site) => {
    const [min, max] = sizeRange(text, site, usual)
    return { draw: (run) => before + write(run, site, run.random.int(min, max)) + after, size: size(min) }
  }
}

const lines = (mark: (index: number) => string): Prose =>
  prose(SENTENCES.size(1), '\n', (run, site, index) => `${mark(index)} ${SENTENCES.write(run, site, 1)}`)

export const simple =
  (draw: Prepared['draw'], remedy = 'Remove it: this key takes none.'): Key =>
  (text, site) => {
    warnOfIgnored(text, remedy, site)
    return { draw }
  }

function moments(text: string, site: TemplateLocation): (number | undefined)[] {
  return readArguments(text, site, 'a date such as 2024-12-31', (argument) => {
    const moment = /^-?\d+$/.test(argument) ? Number(argument) * 1000 : parseMoment(argument)
    return moment !== undefined && isMoment(moment) ? moment : undefined
  })
}

const dateTime = (moment: number): string => new Date(moment).toISOString()
const pastMoment = ({ fake, random }: Run): number => fake.now - random.int(0, (5 * YEAR) / 1000) * 1000

const nearby =
  (direction: 1 | -1): Key =>
  (text, site) => {
    const [given] = moments(text, site)
    return { draw: ({ fake, random }) => dateTime((given ?? fake.now) + direction * random.int(1, YEAR / 1000) * 1000) }
  }

const between: Key = (text, site) => {
  const [start, end] = moments(text, site)
  const check = (from: number, to: number): void => {
    if (from <= to) return
    throw site.error(
      `dateTimeBetween runs from ${dateTime(from)} back to ${dateTime(to)}.`,
      'Give both, earlier first.',
    )
  }
  if (start !== undefined && end !== undefined) check(start, end)
  return {
    draw({ fake, random }) {
      const [from, to] = [start ?? fake.now - YEAR, end ?? fake.now]
      check(from, to)
      return dateTime(from + random.int(0, Math.floor((to - from) / 1000)) * 1000)
    },
  }
}

const FOR_A_RANGE = 'For a range, use chrono.dateTimeBetween.'

const TIME_KEYS: Record<string, Key> = {
  time: simple(({ random }) => isoTime(random.int(0, DAY - 1))),
  date: simple((run) => isoDate(pastMoment(run)), FOR_A_RANGE),
  dateTime: simple((run) => dateTime(pastMoment(run)), FOR_A_RANGE),
  duration: simple(({ random }) => `PT${random.int(1, 86_400)}S`),
  dateTimeBefore: nearby(-1),
  dateTimeAfter: nearby(1),
  dateTimeBetween: between,
}

export const ARGUMENT_KEYS: Record<string, Key> = {
  'address.geohash': sized(characters(GEOHASH), [5, 5]),
  'internet.password': sized(characters(ALPHANUMERIC), [8, 15]),

  'lorem.word': simple(loremWord),
  'lorem.words': sized(WORDS, [3, 7]),
  'lorem.sentence': sized(SENTENCE, SENTENCE_WORDS),
  'lorem.sentences': sized(SENTENCES, [2, 5]),
  'lorem.paragraph': sized(SENTENCES, PARAGRAPH_SENTENCES),
  'lorem.paragraphs': sized(PARAGRAPHS, [2, 4]),

  'markdown.italicWord': simple((run) => `*${loremWord(run)}*`),
  'markdown.boldWord': simple((run) => `**${loremWord(run)}**`),
  'markdown.link': simple((run) => `[${loremWord(run)}](${VALUES.url(run.fake)})`),
  'markdown.bulletPoints': sized(
    lines(() => '-'),
    [3, 7],
  ),
  'markdown.listItems': sized(
    lines((index) => `${index + 1}.`),
    [3, 7],
  ),
  'markdown.blockQuoteSingleLine': sized(SENTENCE, SENTENCE_WORDS, '> '),
  'markdown.blockQuoteMultiLine': sized(
    lines(() => '>'),
    [2, 5],
  ),
  'markdown.code': sized(WORDS, [3, 7], '`', '`'),

  'boolean.boolean'(text, site) {
    const [percent = 50] = readArguments(text, site, 'a percentage', (written) =>
      /^\d+(\.\d+)?$/.test(written) ? Number(written) : undefined,
    )
    return { draw: ({ random }) => random.bool(percent / 100) }
  },
  'number.numberWithFormat'(text) {
    const format = text.trim() || '###-###-####'
    return { draw: ({ random }) => fillDigits(random, format), size: format.length }
  },

  ...Object.fromEntries(
    ['chrono', 'time'].flatMap((group) => Object.entries(TIME_KEYS).map(([name, key]) => [`${group}.${name}`, key])),
  ),
}
