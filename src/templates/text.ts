/** Text whose length a template chooses, and which so has to be held to the limits as it grows. */
import { asText, type Json } from '../documents/json.js'
import { Fake } from '../fake/fake.js'
import { englishFaker } from '../fake/fallback.js'
import { capitalise } from '../fake/words.js'
import { allOf, anyOf, bytes, manyOf, weightOf, type Range, type Sized } from './outlook.js'
import type { Run } from './run.js'
import type { Site } from './site.js'

/** Text of fewer pieces than this is as quick to make as to plan. */
const MANY_PIECES = 256

/** Joins values into one string: text as it is, null as nothing, the rest as JSON. */
export function interpolate<S extends { run: Run }>(parts: ((scope: S) => Json)[], site: Site): (scope: S) => string {
  return (scope) => {
    let text = ''
    for (const part of parts) {
      text += asText(part(scope) ?? '')
      scope.run.budget.expect(0, text.length, site)
    }
    return text
  }
}

/** A kind of text that comes in any amount. */
export interface Prose {
  /** What a drawn number of its units come to. */
  size: (count: Range) => Sized
  write: (run: Run, site: Site, count: number) => string
}

export const SENTENCE_WORDS = [4, 17] as const
export const PARAGRAPH_SENTENCES = [3, 9] as const

/** The same draws as `Random.characters` makes, without a string for each. */
function longAscii(codes: Buffer, length: number, { random }: Run): string {
  const text = Buffer.allocUnsafe(length)
  for (let index = 0; index < length; index++) text[index] = codes[Math.floor(random.next() * codes.length)] ?? 0
  return text.toString('latin1')
}

export function characters(alphabet: string): Prose {
  const isAscii = Buffer.byteLength(alphabet) === alphabet.length
  const choices = isAscii ? alphabet : [...alphabet]
  let codes: Buffer | undefined
  return {
    size: (count) => manyOf(count, bytes(1)),
    write(run, site, count) {
      run.budget.expect(0, count, site)
      if (isAscii && count >= MANY_PIECES) return longAscii((codes ??= Buffer.from(alphabet)), count, run)
      return run.random.characters(choices, count)
    },
  }
}

/** Units of the size `unit`, with a separator between them. */
export function prose(unit: Sized, separator: string, draw: (run: Run, site: Site, index: number) => string): Prose {
  const spaced = allOf([unit], bytes(separator.length).least)
  const size: Prose['size'] = (count) =>
    count[0] === 0 ? manyOf(count, unit) : allOf([unit, manyOf([count[0] - 1, count[1] - 1], spaced)])
  const write: Prose['write'] = (run, site, count) => {
    const { budget } = run
    if (count >= MANY_PIECES) budget.expectAll(size([count, count]), site)
    const pieces: string[] = []
    for (let length = 0; pieces.length < count;) {
      const text = draw(run, site, pieces.length)
      length += text.length
      if (pieces.push(text) % MANY_PIECES === 0) budget.expect(0, length, site)
    }
    return pieces.join(separator)
  }
  return { size, write }
}

let latin: readonly string[] | undefined
let latinSizes: Sized | undefined

const latinWords = (fake: Fake): readonly string[] => (latin ??= englishFaker(fake).definitions.lorem.word)

const sizesOfWords = (): Sized => anyOf(latinWords(new Fake()).map(({ length }) => bytes(length)))

export const loremWord = ({ fake, random }: Run): string => random.pick(latinWords(fake))

export const WORDS = prose(
  { ...bytes(1), outlook: (scale) => weightOf((latinSizes ??= sizesOfWords()), scale) },
  ' ',
  loremWord,
)

/** One sentence, measured in words. */
export const SENTENCE: Prose = {
  size: WORDS.size,
  write: (run, site, count) => (count === 0 ? '' : `${capitalise(WORDS.write(run, site, count))}.`),
}

export const SENTENCES = prose(allOf([SENTENCE.size(SENTENCE_WORDS), bytes(1)]), ' ', (run, site) =>
  SENTENCE.write(run, site, run.random.int(...SENTENCE_WORDS)),
)

export const PARAGRAPHS = prose(SENTENCES.size(PARAGRAPH_SENTENCES), '\n\n', (run, site) =>
  SENTENCES.write(run, site, run.random.int(...PARAGRAPH_SENTENCES)),
)
