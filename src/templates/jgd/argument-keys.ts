/** JGD's built-in keys that read arguments, and their close relatives: text of a given size, and times. */
import { preview, type Json } from '../../core/json.js'
import { isMoment, isoDate, isoTime, parseMoment } from '../../fake/date-formats.js'
import { DAY } from '../../fake/fake.js'
import { ALPHANUMERIC } from '../../fake/random.js'
import type { Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import type { TemplateRun } from '../run.js'
import {
  characters,
  joinedText,
  LOREM_PARAGRAPHS,
  LOREM_SENTENCE,
  LOREM_SENTENCES,
  LOREM_WORDS,
  loremWord,
  PARAGRAPH_SENTENCES,
  SENTENCE_WORDS,
  type SizedText,
} from '../text.js'
import { VALUES } from '../values.js'
import { fillDigits } from './keys.js'
import type { JgdContext, ListLevel } from './scope.js'

export interface PreparedKey {
  draw: (run: TemplateRun, levels: ListLevel[]) => Json
  /** The fewest bytes in a value. */
  size?: number
}

/** `text` is all that stood between the parentheses. */
export type JgdKey = (text: string, location: TemplateLocation, context: JgdContext) => PreparedKey

const YEAR = 365 * DAY
const GEOHASH = '0123456789bcdefghjkmnpqrstuvwxyz'

export function splitArguments(text: string): string[] {
  return text.trim() === '' ? [] : text.split(text.includes('..') ? '..' : ',').map((part) => part.trim())
}

export const parseCount = (text = ''): number | undefined =>
  /^\+?\d+$/.test(text) ? Math.min(Number(text), Number.MAX_SAFE_INTEGER) : undefined

/** Warns only while compiling, since a computed argument would repeat the warning for every value. */
function warnOfIgnored(argument: string, remedy: string, location: TemplateLocation): void {
  if (argument.trim() !== '' && !location.compilation.finished)
    location.warn(`The argument ${preview(argument)} is ignored.`, remedy)
}

/** An argument that cannot be read is undefined, and so takes its default. */
const readArguments = <T>(
  text: string,
  location: TemplateLocation,
  wanted: string,
  read: (argument: string) => T | undefined,
): (T | undefined)[] =>
  splitArguments(text).map((argument) => {
    const value = read(argument)
    if (value === undefined) warnOfIgnored(argument, `Write ${wanted}.`, location)
    return value
  })

function sizeRange(text: string, location: TemplateLocation, [fewest, most]: Range): Range {
  const args = readArguments(text, location, 'a whole number', parseCount)
  const [min, max] = args.length === 1 ? [args[0], args[0]] : args
  if (min !== undefined && max !== undefined && min > max) {
    throw location.error(`The size (${text}) runs from ${min} down to ${max}.`, 'Put the smaller number first.')
  }
  return [min ?? Math.min(fewest, max ?? fewest), max ?? Math.max(most, min ?? most)]
}

function sized({ size, write }: SizedText, usual: Range, before = '', after = ''): JgdKey {
  return (text, location) => {
    const [min, max] = sizeRange(text, location, usual)
    return { draw: (run) => before + write(run, location, run.random.int(min, max)) + after, size: size(min) }
  }
}

/** Sentences, each on a line of its own after a mark. */
function markedLines(mark: (index: number) => string, usual: Range): JgdKey {
  const line = (run: TemplateRun, location: TemplateLocation, index: number): string =>
    `${mark(index)} ${LOREM_SENTENCES.write(run, location, 1)}`
  return sized(joinedText(LOREM_SENTENCES.size(1), '\n', line), usual)
}

export const noArguments =
  (draw: PreparedKey['draw'], remedy = 'Remove it: this key takes none.'): JgdKey =>
  (text, location) => {
    warnOfIgnored(text, remedy, location)
    return { draw }
  }

function moments(text: string, location: TemplateLocation): (number | undefined)[] {
  return readArguments(text, location, 'a date such as 2024-12-31', (argument) => {
    const moment = /^-?\d+$/.test(argument) ? Number(argument) * 1000 : parseMoment(argument)
    return moment !== undefined && isMoment(moment) ? moment : undefined
  })
}

const dateTime = (moment: number): string => new Date(moment).toISOString()
const pastMoment = ({ fake, random }: TemplateRun): number => fake.now - random.int(0, (5 * YEAR) / 1000) * 1000

const nearby =
  (direction: 1 | -1): JgdKey =>
  (text, location) => {
    const [given] = moments(text, location)
    return { draw: ({ fake, random }) => dateTime((given ?? fake.now) + direction * random.int(1, YEAR / 1000) * 1000) }
  }

const between: JgdKey = (text, location) => {
  const [start, end] = moments(text, location)
  const check = (from: number, to: number): void => {
    if (from <= to) return
    throw location.error(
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

const TIME_KEYS: Record<string, JgdKey> = {
  time: noArguments(({ random }) => isoTime(random.int(0, DAY - 1))),
  date: noArguments((run) => isoDate(pastMoment(run)), FOR_A_RANGE),
  dateTime: noArguments((run) => dateTime(pastMoment(run)), FOR_A_RANGE),
  duration: noArguments(({ random }) => `PT${random.int(1, 86_400)}S`),
  dateTimeBefore: nearby(-1),
  dateTimeAfter: nearby(1),
  dateTimeBetween: between,
}

export const ARGUMENT_KEYS: Record<string, JgdKey> = {
  'address.geohash': sized(characters(GEOHASH), [5, 5]),
  'internet.password': sized(characters(ALPHANUMERIC), [8, 15]),

  'lorem.word': noArguments(loremWord),
  'lorem.words': sized(LOREM_WORDS, [3, 7]),
  'lorem.sentence': sized(LOREM_SENTENCE, SENTENCE_WORDS),
  'lorem.sentences': sized(LOREM_SENTENCES, [2, 5]),
  'lorem.paragraph': sized(LOREM_SENTENCES, PARAGRAPH_SENTENCES),
  'lorem.paragraphs': sized(LOREM_PARAGRAPHS, [2, 4]),

  'markdown.italicWord': noArguments((run) => `*${loremWord(run)}*`),
  'markdown.boldWord': noArguments((run) => `**${loremWord(run)}**`),
  'markdown.link': noArguments((run) => `[${loremWord(run)}](${VALUES.url(run.fake)})`),
  'markdown.bulletPoints': markedLines(() => '-', [3, 7]),
  'markdown.listItems': markedLines((index) => `${index + 1}.`, [3, 7]),
  'markdown.blockQuoteSingleLine': sized(LOREM_SENTENCE, SENTENCE_WORDS, '> '),
  'markdown.blockQuoteMultiLine': markedLines(() => '>', [2, 5]),
  'markdown.code': sized(LOREM_WORDS, [3, 7], '`', '`'),

  'boolean.boolean'(text, location) {
    const [percent = 50] = readArguments(text, location, 'a percentage', (written) =>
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
