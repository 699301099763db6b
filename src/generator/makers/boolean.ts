/** Booleans, leaning the way that a healthy record would. */
import { wordSet, wordsOf } from '../../fake/words.js'
import type { FieldContext } from '../planner.js'
import type { Maker } from '../run.js'

const RARELY = wordSet(`deleted archived disabled locked blocked banned suspended expired hidden deprecated draft failed
  error canceled cancelled truncated incomplete delinquent refunded disputed admin`)
const MOSTLY = wordSet('active enabled verified valid available visible published confirmed stock')
const ALWAYS = wordSet('success successful ok')

export function compileBoolean({ name }: FieldContext): Maker {
  const says = (words: ReadonlySet<string>): boolean => wordsOf(name).some((word) => words.has(word))
  const share = says(ALWAYS) ? 1 : says(RARELY) ? 0.1 : says(MOSTLY) ? 0.85 : 0.5
  return (run, _subject, _wish, attempt) => {
    if (attempt > 0 || run.variety > 0) return run.random.bool()
    return run.documented ? share >= 0.5 : run.random.bool(share)
  }
}
