/** The `regex` option of the `string` generator. */
import type { AST } from '@eslint-community/regexpp'
import { preview } from '../../core/json.js'
import { boundedRegExp } from '../../fake/matching/bounded.js'
import { parseRegExp } from '../../fake/matching/syntax.js'
import { lenientRegExp, Pattern } from '../../fake/pattern.js'
import type { ValueSource } from './generator.js'
import { TEXT, type OptionParser } from './options.js'

/** How far open-ended repeats may take a string past what the expression demands. */
const EXTRA_LENGTH = 1000

/** The most steps that the expression can insist on, even where each adds no text, as in `(a?){999}`. */
function requiredSteps(node: AST.Node): number {
  if (node.type === 'Quantifier') return Math.max(1, node.min) * requiredSteps(node.element)
  if (node.type === 'Alternative') return node.elements.reduce((sum, element) => sum + requiredSteps(element), 1)
  if (!('alternatives' in node)) return 1
  return (node.alternatives as AST.Node[]).reduce((most, alternative) => Math.max(most, requiredSteps(alternative)), 1)
}

export const REGEX: OptionParser<ValueSource> = (value, name, location) => {
  const loose = lenientRegExp(TEXT(value, name, location))
  if (!loose) throw location.error(`${preview(value)} is not a regular expression.`, 'Check its brackets and escapes.')
  const steps = location.guard(() => requiredSteps(parseRegExp(loose)))
  const pattern = location.guard(() => new Pattern(boundedRegExp(`^(?:${loose.source})$`, loose.flags)))
  return {
    draw({ run }) {
      run.budget.ensureRoom(0, steps, location)
      const text = location.guard(() => pattern.generate(run.random, { min: 0, max: steps + EXTRA_LENGTH }))
      if (text !== undefined) return text
      throw location.error(`No string was found that matches ${preview(value)}.`, 'Write it without lookarounds.')
    },
    size: pattern.shortest,
  }
}
