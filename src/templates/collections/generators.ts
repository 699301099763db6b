/** The generators of single values, and the search for a generator by its name. */
import { mapValues, own, type Json, type JsonObject } from '../../core/json.js'
import { compileJavaPattern, isoDate, parseMoment, type DateFormat } from '../../fake/date-formats.js'
import { DAY } from '../../fake/fake.js'
import { ALPHANUMERIC, type Random } from '../../fake/random.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { UNKNOWN } from '../shape.js'
import { characters, LOREM_PARAGRAPHS, LOREM_SENTENCES, LOREM_WORDS, type SizedText } from '../text.js'
import { fromFaker, VALUES, type Draw } from '../values.js'
import { choice } from './choice.js'
import { csv } from './csv.js'
import { generator, type FieldGenerator, type ValueSource } from './generator.js'
import { checkRange, INTEGER, NUMBER, numberOption, option, SIZE, TEXT, type OptionParser } from './options.js'
import { findRecord, RECORD_NAMES } from './records.js'
import { REGEX } from './regex.js'

const [LOWEST, HIGHEST] = [-(2 ** 31), 2 ** 31 - 1]

const DATE_FORMATS: Record<string, DateFormat> = {
  iso: isoDate,
  iso_datetime: (moment) => `${isoDate(moment)}T00:00`,
  epoch: (moment) => String(moment / 1000),
  timestamp: String,
}

const PHONE_FORMATS: Record<string, Draw> = {
  international: fromFaker(({ phone }) => phone.number({ style: 'international' })),
  cell: VALUES.cellPhone,
  mobile: VALUES.cellPhone,
  extension: ({ random }) => String(random.int(100, 9999)),
}

/** A date option, read as days since 1970. */
const DATE = option('a date written YYYY-MM-DD', (value) => {
  const moment = typeof value === 'string' ? parseMoment(value) : undefined
  return moment === undefined ? undefined : Math.floor(moment / DAY)
})

const DATE_FORMAT: OptionParser<DateFormat> = (value, name, location) => {
  const format = TEXT(value, name, location)
  return own(DATE_FORMATS, format) ?? location.guard(() => compileJavaPattern(format))
}

const PHONE_FORMAT: OptionParser<Draw> = (value, name, location) => {
  const format = TEXT(value, name, location)
  const draw = own(PHONE_FORMATS, format)
  if (draw) return draw
  throw location.unknown(`There is no phone format "${format}".`, format, Object.keys(PHONE_FORMATS))
}

/** Rounding must not take the number out of its range. A range with no such number in it wins over the rounding. */
function roundedFloat(random: Random, min: number, max: number, decimals: number): number {
  const round = (number: number): number => Number(number.toFixed(decimals))
  const near = round(random.float(min, max))
  const step = near < min ? 1 : near > max ? -1 : 0
  return Math.min(max, Math.max(min, round(near + step / 10 ** decimals))) + 0
}

function lorem({ size, write }: SizedText, amount: number, location: TemplateLocation): ValueSource {
  const count = Math.max(1, amount)
  return { draw: ({ run }) => write(run, location, count), size: size(count) }
}

const date = generator(
  { from: DATE, to: DATE, format: DATE_FORMAT },
  ({ from = 0, to, format = isoDate }, { location }) => {
    const check = (last: number): number => {
      if (from <= last) return last
      const cause = `"from" (${isoDate(from * DAY)}) is after "to" (${isoDate(last * DAY)}).`
      throw location.error(cause, 'Set "to" on or after "from".')
    }
    if (to !== undefined) check(to)
    const inAYear = (now: Date): number => Math.floor(now.setUTCFullYear(now.getUTCFullYear() + 1) / DAY)
    return { draw: ({ run }) => format(run.random.int(from, to ?? check(inAYear(new Date(run.fake.now)))) * DAY) }
  },
)

const string = generator(
  { length: SIZE, minLength: SIZE, maxLength: SIZE, allowedChars: TEXT, regex: REGEX },
  ({ length, minLength = 1, maxLength = 20, allowedChars, regex }, { location }) => {
    if (regex) return regex
    const [min, max] = [length ?? Math.min(minLength, maxLength), length ?? maxLength]
    const { size, write } = characters(allowedChars ?? ALPHANUMERIC)
    return { draw: ({ run }) => write(run, location, run.random.int(min, max)), size: size(min) }
  },
)

const phone = (usual: Draw): FieldGenerator =>
  generator({ format: PHONE_FORMAT }, ({ format = usual }) => ({ draw: ({ run }) => format(run.fake) }))

const sequence = generator(
  {
    start: INTEGER,
    increment: numberOption('an integer other than 0', (step) => Number.isInteger(step) && step !== 0),
  },
  ({ start = 0, increment = 1 }, use) => ({
    draw({ run }) {
      const last = run.counters.get(use)
      const next = last === undefined ? start : last + increment
      run.counters.set(use, next)
      return next
    },
  }),
)

const GENERATORS: Record<string, FieldGenerator> = {
  uuid: generator({}, () => ({ draw: ({ run }) => run.random.uuid(), size: 38 })),
  number: generator({ min: NUMBER, max: NUMBER }, ({ min = LOWEST, max = HIGHEST }, { location }) => {
    checkRange(min, max, ['min', 'max'], location)
    const [low, high] = [Math.ceil(min) + 0, Math.floor(max)]
    if (low > high) throw location.error(`No integer lies between ${min} and ${max}.`, 'Use the generator "float".')
    return { draw: ({ run }) => run.random.int(low, high) }
  }),
  float: generator(
    { min: NUMBER, max: NUMBER, decimals: INTEGER },
    ({ min = LOWEST, max = HIGHEST, decimals = 2 }, { location }) => {
      checkRange(min, max, ['min', 'max'], location)
      const places = Math.min(10, Math.max(0, decimals))
      return { draw: ({ run }) => roundedFloat(run.random, min, max, places) }
    },
  ),
  boolean: generator(
    { probability: numberOption('a number from 0 to 1', (number) => number >= 0 && number <= 1) },
    ({ probability }) => ({ draw: ({ run }) => run.random.bool(probability), domain: [true, false] }),
  ),
  string,
  sequence,
  choice,
  date,
  lorem: generator({ words: INTEGER, sentences: INTEGER, paragraphs: INTEGER }, (amounts, { location }) => {
    const { words, sentences, paragraphs } = amounts
    if (words !== undefined) return lorem(LOREM_WORDS, words, location)
    if (sentences === undefined && paragraphs !== undefined) return lorem(LOREM_PARAGRAPHS, paragraphs, location)
    return lorem(LOREM_SENTENCES, sentences ?? 1, location)
  }),
  'lorem.word': generator({}, (_, { location }) => lorem(LOREM_WORDS, 1, location)),
  'lorem.sentence': generator({}, (_, { location }) => lorem(LOREM_SENTENCES, 1, location)),
  'lorem.paragraph': generator({}, (_, { location }) => lorem(LOREM_PARAGRAPHS, 1, location)),
  'lorem.words': generator({ words: INTEGER }, ({ words = 5 }, { location }) => lorem(LOREM_WORDS, words, location)),
  'lorem.sentences': generator({ sentences: INTEGER }, ({ sentences = 3 }, { location }) =>
    lorem(LOREM_SENTENCES, sentences, location),
  ),
  'lorem.paragraphs': generator({ paragraphs: INTEGER }, ({ paragraphs = 2 }, { location }) =>
    lorem(LOREM_PARAGRAPHS, paragraphs, location),
  ),
  phone: phone(VALUES.phone),
  'phone.phoneNumber': phone(VALUES.phone),
  'phone.cellPhone': phone(VALUES.cellPhone),
}

function findExtension(name: string, location: TemplateLocation): FieldGenerator | undefined {
  const extension = own(location.options.extensions?.generators, name)
  if (!extension) return undefined
  return (use) => {
    const anything = mapValues(use.options, () => (value: Json) => value)
    return generator(anything, (options) => ({
      draw: ({ run }) => callExtension<[JsonObject]>(name, extension, [options as JsonObject], run, location),
      shape: UNKNOWN,
    }))(use)
  }
}

export function findGenerator(name: string, location: TemplateLocation): FieldGenerator {
  const [group = '', ...rest] = name.split('.')
  const member = rest.length > 0 ? rest.join('.') : undefined
  const found =
    findExtension(name, location) ??
    own(GENERATORS, name) ??
    (group === 'csv' ? csv(member) : findRecord(group, member))
  if (found) return found
  const known = [...Object.keys({ ...GENERATORS, ...location.options.extensions?.generators }), 'csv', ...RECORD_NAMES]
  const relatives = known.filter((other) => other.startsWith(`${group}.`))
  throw location.unknown(`There is no generator "${name}".`, name, relatives.length > 0 ? relatives : known)
}
