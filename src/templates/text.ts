/** Text whose length a template chooses. It can be huge, so it is held to the limits as it grows. */
import { asText, type Json } from '../core/json.js'
import type { Fake } from '../fake/fake.js'
import { englishFaker } from '../fake/fallback.js'
import { capitalise } from '../fake/words.js'
import type { TemplateLocation } from './location.js'
import type { TemplateRun } from './run.js'

/** Long text is joined in batches of this many pieces, since a list of all its words would take far more memory. */
const BATCH = 32

/** Joins values into one string: text as it is, null as nothing, the rest as JSON. */
export function interpolate<S extends { run: TemplateRun }>(
  parts: ((scope: S) => Json)[],
  location: TemplateLocation,
): (scope: S) => string {
  return (scope) => {
    const { budget } = scope.run
    let text = ''
    for (const part of parts) {
      const piece = asText(part(scope) ?? '')
      budget.spend(0, piece.length, location)
      text += piece
    }
    // The pieces count only while they wait for the rest. The caller counts the whole text, if it keeps it.
    budget.spend(0, -text.length, location)
    return text
  }
}

/** Text that is measured in units, such as characters, words or paragraphs. */
export interface SizedText {
  /** The fewest bytes that `count` units can take. */
  size: (count: number) => number
  write: (run: TemplateRun, location: TemplateLocation, count: number) => string
}

export const SENTENCE_WORDS = [4, 17] as const
export const PARAGRAPH_SENTENCES = [3, 9] as const

export function characters(alphabet: string): SizedText {
  const isAscii = Buffer.byteLength(alphabet) === alphabet.length
  const choices = isAscii ? alphabet : [...alphabet]
  return {
    size: (count) => count,
    write(run, location, count) {
      run.budget.ensureRoom(0, count, location)
      return run.random.characters(choices, count)
    },
  }
}

/** Text made of drawn pieces, each of at least `unit` bytes, with a separator between them. */
export function joinedText(
  unit: number,
  separator: string,
  draw: (run: TemplateRun, location: TemplateLocation, index: number) => string,
): SizedText {
  const size: SizedText['size'] = (count) => Math.max(0, count * (unit + separator.length) - separator.length)
  const between = (run: TemplateRun, location: TemplateLocation, first: number, end: number): string => {
    const pieces: string[] = []
    for (let index = first; index < end; index++) pieces.push(draw(run, location, index))
    return pieces.join(separator)
  }
  const write: SizedText['write'] = (run, location, count) => {
    if (count <= BATCH) return between(run, location, 0, count)
    run.budget.ensureRoom(0, size(count), location)
    const batches: string[] = []
    for (let first = 0, length = 0; first < count; first += BATCH) {
      const text = between(run, location, first, Math.min(first + BATCH, count))
      batches.push(text)
      run.budget.ensureRoom(0, (length += text.length), location)
    }
    return batches.join(separator)
  }
  return { size, write }
}

let latin: readonly string[] | undefined

const latinWords = (fake: Fake): readonly string[] => (latin ??= englishFaker(fake).definitions.lorem.word)

export const loremWord = ({ fake, random }: TemplateRun): string => random.pick(latinWords(fake))

export const LOREM_WORDS = joinedText(1, ' ', loremWord)

/** One sentence, measured in words. */
export const LOREM_SENTENCE: SizedText = {
  size: LOREM_WORDS.size,
  write: (run, location, count) => (count === 0 ? '' : `${capitalise(LOREM_WORDS.write(run, location, count))}.`),
}

export const LOREM_SENTENCES = joinedText(LOREM_SENTENCE.size(SENTENCE_WORDS[0]) + 1, ' ', (run, location) =>
  LOREM_SENTENCE.write(run, location, run.random.int(...SENTENCE_WORDS)),
)

export const LOREM_PARAGRAPHS = joinedText(LOREM_SENTENCES.size(PARAGRAPH_SENTENCES[0]), '\n\n', (run, location) =>
  LOREM_SENTENCES.write(run, location, run.random.int(...PARAGRAPH_SENTENCES)),
)
