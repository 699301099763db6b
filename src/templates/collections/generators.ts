/** The generators of single values, and the search for a generator by its name. */
import { mapValues, own, type Json, type JsonObject } from '../../core/json.js'
import { compileJavaPattern, isoDate, parseMoment, type DateFormat } from '../../fake/date-formats.js'
import { DAY } from '../../fake/fake.js'
import { ALPHANUMERIC, type Random } from '../../fake/random.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { UNKNOWN } from '../shape.js'
import { characters, PARAGRAPHS, SENTENCES, WORDS, type Prose } from '../text.js'
import { fromFaker, VALUES, type Draw } from '../values.js'
import { choice } from './choice.js'
import { csv } from './csv.js'
import { generator, type Drawing, type Generator } from './generator.js'
import { checkRange, INTEGER, NUMBER, numberOption, option, SIZE, TEXT, type Option } from './options.js'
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

/** In days since 1970. */
const DATE = option('a date written YYYY-MM-DD', (value) => {
  const moment = typeof value === 'string' ? parseMoment(value) : undefined
  return moment === undefined ? undefined : Math.floor(moment / DAY)
})

const DATE_FORMAT: Option<DateFormat> = (value, name, site) => {
  const format = TEXT(value, name, site)
  return own(DATE_FORMATS, format) ?? site.guard(() => compileJavaPattern(format))
}

const PHONE_FORMAT: Option<Draw> = (value, name, site) => {
  const format = TEXT(value, name, site)
  const draw = own(PHONE_FORMATS, format)
  if (draw) return draw
  throw site.unknown(`There is no phone format "${format}".`, format, Object.keys(PHONE_FORMATS))
}

/** Rounding must not take the number out of its range. A range with no such number in it wins over the rounding. */
function roundedFloat(random: Random, min: number, max: number, decimals: number): number {
  const round = (number: number): number => Number(number.toFixed(decimals))
  const near = round(random.float(min, max))
  const step = near < min ? 1 : near > max ? -1 : 0
  return Math.min(max, Math.max(min, round(near + step / 10 ** decimals))) + 0
}

function lorem({ size, write }: Prose, amount: number, site: TemplateLocation): Drawing {
  const count = Math.max(1, amount)
  return { draw: ({ run }) => write(run, site, count), size: size(count) }
}

const date = generator(
  { from: DATE, to: DATE, format: DATE_FORMAT },
  ({ from = 0, to, format = isoDate }, { site }) => {
    const check = (last: number): number => {
      if (from <= last) return last
      const cause = `"from" (${isoDate(from * DAY)}) is after "to" (${isoDate(last * DAY)}).`
      throw site.error(cause, 'Set "to" on or after "from".')
    }
    if (to !== undefined) check(to)
    const inAYear = (now: Date): number => Math.floor(now.setUTCFullYear(now.getUTCFullYear() + 1) / DAY)
    return { draw: ({ run }) => format(run.random.int(from, to ?? check(inAYear(new Date(run.fake.now)))) * DAY) }
  },
)

const string = generator(
  { length: SIZE, minLength: SIZE, maxLength: SIZE, allowedChars: TEXT, regex: REGEX },
  ({ length, minLength = 1, maxLength = 20, allowedChars, regex }, { site }) => {
    if (regex) return regex
    const [min, max] = [length ?? Math.min(minLength, maxLength), length ?? maxLength]
    const { size, write } = characters(allowedChars ?? ALPHANUMERIC)
    return { draw: ({ run }) => write(run, site, run.random.int(min, max)), size: size(min) }
  },
)

const phone = (usual: Draw): Generator =>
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

const GENERATORS: Record<string, Generator> = {
  uuid: generator({}, () => ({ draw: ({ run }) => run.random.uuid(), size: 38 })),
  number: generator({ min: NUMBER, max: NUMBER }, ({ min = LOWEST, max = HIGHEST }, { site }) => {
    checkRange(min, max, ['min', 'max'], site)
    const [low, high] = [Math.ceil(min) + 0, Math.floor(max)]
    if (low > high) throw site.error(`No integer lies between ${min} and ${max}.`, 'Use the generator "float".')
    return { draw: ({ run }) => run.random.int(low, high) }
  }),
  float: generator(
    { min: NUMBER, max: NUMBER, decimals: INTEGER },
    ({ min = LOWEST, max = HIGHEST, decimals = 2 }, { site }) => {
      checkRange(min, max, ['min', 'max'], site)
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
  lorem: generator({ words: INTEGER, sentences: INTEGER, paragraphs: INTEGER }, (amounts, { site }) => {
    const { words, sentences, paragraphs } = amounts
    if (words !== undefined) return lorem(WORDS, words, site)
    if (sentences === undefined && paragraphs !== undefined) return lorem(PARAGRAPHS, paragraphs, site)
    return lorem(SENTENCES, sentences ?? 1, site)
  }),
  'lorem.word': generator({}, (_, { site }) => lorem(WORDS, 1, site)),
  'lorem.sentence': generator({}, (_, { site }) => lorem(SENTENCES, 1, site)),
  'lorem.paragraph': generator({}, (_, { site }) => lorem(PARAGRAPHS, 1, site)),
  'lorem.words': generator({ words: INTEGER }, ({ words = 5 }, { site }) => lorem(WORDS, words, site)),
  'lorem.sentences': generator({ sentences: INTEGER }, ({ sentences = 3 }, { site }) =>
    lorem(SENTENCES, sentences, site),
  ),
  'lorem.paragraphs': generator({ paragraphs: INTEGER }, ({ paragraphs = 2 }, { site }) =>
    lorem(PARAGRAPHS, paragraphs, site),
  ),
  phone: phone(VALUES.phone),
  'phone.phoneNumber': phone(VALUES.phone),
  'phone.cellPhone': phone(VALUES.cellPhone),
}

function findExtension(name: string, site: TemplateLocation): Generator | undefined {
  const extension = own(site.options.extensions?.generators, name)
  if (!extension) return undefined
  return (use) => {
    const anything = mapValues(use.options, () => (value: Json) => value)
    return generator(anything, (options) => ({
      draw: ({ run }) => callExtension<[JsonObject]>(name, extension, [options as JsonObject], run, site),
      shape: UNKNOWN,
    }))(use)
  }
}

export function findGenerator(name: string, site: TemplateLocation): Generator {
  const [group = '', ...rest] = name.split('.')
  const member = rest.length > 0 ? rest.join('.') : undefined
  const found =
    findExtension(name, site) ?? own(GENERATORS, name) ?? (group === 'csv' ? csv(member) : findRecord(group, member))
  if (found) return found
  const known = [...Object.keys({ ...GENERATORS, ...site.options.extensions?.generators }), 'csv', ...RECORD_NAMES]
  const relatives = known.filter((other) => other.startsWith(`${group}.`))
  throw site.unknown(`There is no generator "${name}".`, name, relatives.length > 0 ? relatives : known)
}
