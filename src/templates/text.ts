/** Text whose length a template chooses, and which so has to be held to the limits as it grows. */
import { asText, type Json } from '../documents/json.js'
import { englishFaker } from '../fake/fallback.js'
import { capitalise } from '../fake/words.js'
import type { Run } from './run.js'
import type { Site } from './site.js'

/** `count` pieces with a separator between them. `least` is the fewest characters in a piece. */
function joinPieces(
  run: Run,
  site: Site,
  count: number,
  { least, separator }: { least: number; separator: string },
  piece: (index: number) => string,
): string {
  const pieces: string[] = []
  for (let length = 0; pieces.length < count;) {
    run.budget.expect(0, length + (count - pieces.length) * (least + separator.length) - separator.length, site)
    const text = piece(pieces.length)
    length += text.length + separator.length
    pieces.push(text)
  }
  return pieces.join(separator)
}

export function randomText(run: Run, site: Site, alphabet: ArrayLike<string>, length: number): string {
  run.budget.expect(0, length, site)
  return run.random.characters(alphabet, length)
}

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

/** A kind of placeholder Latin that comes in any amount. */
export interface Prose {
  /** The fewest characters that each unit adds. */
  least: number
  write: (run: Run, site: Site, count: number) => string
}

export const SENTENCE_WORDS = [4, 17] as const
export const PARAGRAPH_SENTENCES = [3, 9] as const

export function prose(least: number, separator: string, unit: (run: Run, site: Site, index: number) => string): Prose {
  return {
    least,
    write: (run, site, count) => joinPieces(run, site, count, { least, separator }, (index) => unit(run, site, index)),
  }
}

let latin: readonly string[] | undefined

export const loremWord = ({ fake, random }: Run): string =>
  random.pick((latin ??= englishFaker(fake).definitions.lorem.word))

export const WORDS = prose(1, ' ', loremWord)

/** One sentence, measured in words. */
export const SENTENCE: Prose = {
  least: WORDS.least,
  write: (run, site, count) => (count === 0 ? '' : `${capitalise(WORDS.write(run, site, count))}.`),
}

export const SENTENCES = prose(2 * SENTENCE_WORDS[0], ' ', (run, site) =>
  SENTENCE.write(run, site, run.random.int(...SENTENCE_WORDS)),
)

export const PARAGRAPHS = prose(SENTENCES.least * PARAGRAPH_SENTENCES[0], '\n\n', (run, site) =>
  SENTENCES.write(run, site, run.random.int(...PARAGRAPH_SENTENCES)),
)
