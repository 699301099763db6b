/** The `regex` option of the `string` generator. */
import type { AST } from '@eslint-community/regexpp'
import { preview } from '../../core/json.js'
import { boundedRegExp } from '../../fake/matching/bounded.js'
import { syntaxOf } from '../../fake/matching/syntax.js'
import { lenientRegExp, Pattern } from '../../fake/pattern.js'
import type { Drawing } from './generator.js'
import { TEXT, type Option } from './options.js'

/** How far open-ended repeats may take a string past what the expression demands. */
const SLACK = 1000

/** The most steps that the expression can insist on, even where each adds no text, as in `(a?){999}`. */
function demand(node: AST.Node): number {
  if (node.type === 'Quantifier') return Math.max(1, node.min) * demand(node.element)
  if (node.type === 'Alternative') return node.elements.reduce((sum, element) => sum + demand(element), 1)
  if (!('alternatives' in node)) return 1
  return (node.alternatives as AST.Node[]).reduce((most, alternative) => Math.max(most, demand(alternative)), 1)
}

export const REGEX: Option<Drawing> = (value, name, site) => {
  const loose = lenientRegExp(TEXT(value, name, site))
  if (!loose) throw site.error(`${preview(value)} is not a regular expression.`, 'Check its brackets and escapes.')
  const steps = site.guard(() => demand(syntaxOf(loose)))
  const pattern = site.guard(() => new Pattern(boundedRegExp(`^(?:${loose.source})$`, loose.flags)))
  return {
    draw({ run }) {
      run.budget.expect(0, steps, site)
      const text = site.guard(() => pattern.generate(run.random, { min: 0, max: steps + SLACK }))
      if (text !== undefined) return text
      throw site.error(`No string was found that matches ${preview(value)}.`, 'Write it without lookarounds.')
    },
    size: pattern.shortest,
  }
}
