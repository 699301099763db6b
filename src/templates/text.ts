/** Text whose length a template chooses, and which so has to be held to the limits as it grows. */
import { asText, type Json } from '../core/json.js'
import type { Fake } from '../fake/fake.js'
import { englishFaker } from '../fake/fallback.js'
import { capitalise } from '../fake/words.js'
import type { TemplateLocation } from './location.js'
import type { Run } from './run.js'

/** Long text is joined in batches of this many pieces, since a list of all its words would take far more memory. */
const BATCH = 32

/** Joins values into one string: text as it is, null as nothing, the rest as JSON. */
export function interpolate<S extends { run: Run }>(
  parts: ((scope: S) => Json)[],
  site: TemplateLocation,
): (scope: S) => string {
  return (scope) => {
    const { budget } = scope.run
    let text = ''
    for (const part of parts) {
      const piece = asText(part(scope) ?? '')
      budget.spend(0, piece.length, site)
      text += piece
    }
    // The pieces count only while they wait for the rest. The caller counts the whole text, if it keeps it.
    budget.spend(0, -text.length, site)
    return text
  }
}

/** A kind of text that comes in any amount. */
export interface Prose {
  /** The fewest bytes in a number of its units. */
  size: (count: number) => number
  write: (run: Run, site: TemplateLocation, count: number) => string
}

export const SENTENCE_WORDS = [4, 17] as const
export const PARAGRAPH_SENTENCES = [3, 9] as const

export function characters(alphabet: string): Prose {
  const isAscii = Buffer.byteLength(alphabet) === alphabet.length
  const choices = isAscii ? alphabet : [...alphabet]
  return {
    size: (count) => count,
    write(run, site, count) {
      run.budget.expect(0, count, site)
      return run.random.characters(choices, count)
    },
  }
}

/** Units of at least `unit` bytes, with a separator between them. */
export function prose(
  unit: number,
  separator: string,
  draw: (run: Run, site: TemplateLocation, index: number) => string,
): Prose {
  const size: Prose['size'] = (count) => Math.max(0, count * (unit + separator.length) - separator.length)
  const between = (run: Run, site: TemplateLocation, first: number, end: number): string => {
    const pieces: string[] = []
    for (let index = first; index < end; index++) pieces.push(draw(run, site, index))
    return pieces.join(separator)
  }
  const write: Prose['write'] = (run, site, count) => {
    if (count <= BATCH) return between(run, site, 0, count)
    run.budget.expect(0, size(count), site)
    const batches: string[] = []
    for (let first = 0, length = 0; first < count; first += BATCH) {
      const text = between(run, site, first, Math.min(first + BATCH, count))
      batches.push(text)
      run.budget.expect(0, (length += text.length), site)
    }
    return batches.join(separator)
  }
  return { size, write }
}

let latin: readonly string[] | undefined

const latinWords = (fake: Fake): readonly string[] => (latin ??= englishFaker(fake).definitions.lorem.word)

export const loremWord = ({ fake, random }: Run): string => random.pick(latinWords(fake))

export const WORDS = prose(1, ' ', loremWord)

/** One sentence, measured in words. */
export const SENTENCE: Prose = {
  size: WORDS.size,
  write: (run, site, count) => (count === 0 ? '' : `${capitalise(WORDS.write(run, site, count))}.`),
}

export const SENTENCES = prose(SENTENCE.size(SENTENCE_WORDS[0]) + 1, ' ', (run, site) =>
  SENTENCE.write(run, site, run.random.int(...SENTENCE_WORDS)),
)

export const PARAGRAPHS = prose(SENTENCES.size(PARAGRAPH_SENTENCES[0]), '\n\n', (run, site) =>
  SENTENCES.write(run, site, run.random.int(...PARAGRAPH_SENTENCES)),
)
