/** The generators of the pipe language. */
import type { SpecimenError } from '../../core/diagnostic.js'
import { preview, type Json } from '../../core/json.js'
import { compileStrftime } from '../../fake/date-formats.js'
import { ALPHANUMERIC } from '../../fake/random.js'
import { readTemplateFile } from '../files.js'
import { repeated } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { leaf, literal, type Producer } from '../producer.js'
import { SCALAR } from '../shape.js'
import { characters } from '../text.js'
import type { Argument } from './parse.js'

export interface Use {
  args: Argument[]
  site: TemplateLocation
  /** An error that quotes the expression. */
  fault: (cause: string, remedy: string) => SpecimenError
}

const INTEGER = /^[+-]?\d+$/

function integer(text: string, { fault }: Use): number {
  if (!INTEGER.test(text)) throw fault(`${preview(text)} is not an integer`, 'Write a whole number.')
  if (Number.isSafeInteger(Number(text))) return Number(text) + 0
  throw fault(`${preview(text)} is too large to be exact`, 'Keep it below 2^53, or make it a string.')
}

function integerOr(fallback: number, use: Use, position: number): number {
  const text = use.args[position]?.text.trim() ?? ''
  if (INTEGER.test(text)) return integer(text, use)
  if (text !== '')
    use.site.warn(`${preview(text)} is not an integer, so it counts as ${fallback}.`, 'Write a whole number.')
  return fallback
}

function refuseSurplus({ args, fault }: Use, most: number): void {
  const surplus = args.slice(most).find(({ text }) => text !== '')
  if (surplus) throw fault(`the argument ${preview(surplus.text)} is one too many`, 'Remove it.')
}

function oneOf(entries: Json[], site: TemplateLocation): Producer {
  return entries.length === 0 ? literal(null, site) : leaf(site, ({ run }) => run.random.pick(entries))
}

const affix = (argument?: Argument): string => (argument?.quoted ? argument.text : (argument?.padded.trimStart() ?? ''))

function delimiterOf(argument?: Argument): string {
  const written = argument && /^[\r\n]+$/.test(argument.padded) ? argument.padded : argument?.text || ','
  const decoded = /^(\\n|\\r|\\r\\n|\\n\\r)$/.test(written)
    ? written.replace('\\n', '\n').replace('\\r', '\r')
    : written
  // The file's own line breaks have become `\n` in the same way.
  return decoded.replace(/\r\n?/g, '\n')
}

function fileEntries(use: Use): string[] {
  const [path, delimiter] = use.args
  if (!path?.text) throw use.fault('the file is not named', 'Give its path as the first argument.')
  refuseSurplus(use, 2)
  return readTemplateFile(path.text, use.site)
    .split(delimiterOf(delimiter))
    .map((entry) => entry.trim())
    .filter(Boolean)
}

export function arrayOf(element: Producer, use: Use): Producer {
  refuseSurplus(use, 1)
  const size = integer(use.args[0]?.text.trim() || '1', use)
  if (size < 0) throw use.fault('the size is negative', 'Use 0 or more.')
  return repeated(element, use.site, size)
}

export const GENERATORS: Record<string, (use: Use) => Producer> = {
  seq(use) {
    const [start, step] = [integerOr(0, use, 0), integerOr(1, use, 1)]
    return leaf(use.site, ({ run }) => start + step * (run.turn(use) + 1))
  },
  int(use) {
    const [low, high] = [integerOr(0, use, 0), integerOr(1000, use, 1)]
    if (low >= high) {
      throw use.fault(`the range from ${low} to below ${high} is empty`, 'Make the second bound the greater one.')
    }
    return leaf(use.site, ({ run }) => run.random.int(low, high - 1))
  },
  bool(use) {
    refuseSurplus(use, 0)
    return leaf(use.site, ({ run }) => run.random.bool(0.4), SCALAR, 4)
  },
  str(use) {
    const { args, site } = use
    const [length, prefix, suffix] = [integerOr(0, use, 0), affix(args[1]), affix(args[2])]
    if (length < 0) throw use.fault('the length is negative', 'Use 0 or more.')
    const { write } = characters(ALPHANUMERIC)
    const size = prefix.length + length + suffix.length + 2
    return leaf(site, ({ run }) => prefix + write(run, site, length) + suffix, SCALAR, size)
  },
  uuid(use) {
    refuseSurplus(use, 0)
    return leaf(use.site, ({ run }) => run.random.uuid(), SCALAR, 38)
  },
  dt(use) {
    refuseSurplus(use, 1)
    const format = use.site.guard(() => compileStrftime(use.args[0]?.text || '%Y-%m-%d %H:%M:%S'))
    return leaf(use.site, ({ run }) => format(run.fake.now))
  },
  str_from_list: ({ args, site }) => oneOf(args.length === 0 ? [''] : args.map(({ text }) => text), site),
  int_from_list: (use) =>
    oneOf(
      use.args.map(({ text }) => integer(text.trim(), use)),
      use.site,
    ),
  str_from_file: (use) => oneOf(fileEntries(use), use.site),
  int_from_file: (use) =>
    oneOf(
      fileEntries(use).map((entry) => integer(entry.replaceAll(' ', ''), use)),
      use.site,
    ),
  array: (use) => arrayOf(literal(null, use.site), use),
}
