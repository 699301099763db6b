import type { AST, RegExpParser } from '@eslint-community/regexpp'
import { onDemand } from '../../core/on-demand.js'

const regexpp = onDemand<{ RegExpParser: typeof RegExpParser }>('@eslint-community/regexpp')

export function parseRegExp({ source, unicode }: RegExp): AST.Pattern {
  return new (regexpp().RegExpParser)().parsePattern(source, 0, source.length, { unicode })
}

export const isLookaround = (node: AST.Node): node is AST.LookaroundAssertion =>
  node.type === 'Assertion' && (node.kind === 'lookahead' || node.kind === 'lookbehind')
