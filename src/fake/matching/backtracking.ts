/** How long a text may be before a backtracking engine, such as V8's, could take long over it. */
import type { AST } from '@eslint-community/regexpp'
import { isLookaround } from './syntax.js'

/** The worst case: the ways in which a piece can match from one place, and the steps that trying them all takes. */
interface Cost {
  ways: number
  steps: number
}

const ONE_STEP: Cost = { ways: 1, steps: 1 }
const QUICK_STEPS = 100_000
const QUICK_STEPS_A_CHARACTER = 100
/** V8 has no longer string. */
const LONGEST_TEXT = 2 ** 29

const inTurn = (first: Cost, second: Cost): Cost => ({
  ways: first.ways * second.ways,
  steps: first.steps + first.ways * second.steps,
})

const either = (one: Cost, other: Cost): Cost => ({ ways: one.ways + other.ways, steps: one.steps + other.steps })

function repeated(once: Cost, { min, max }: AST.Quantifier, length: number): Cost {
  // Past the least count, a repeat has to take a character.
  const most = Math.min(max, min + length)
  const ways = (most - min + 1) * once.ways ** most
  return { ways, steps: once.steps * (once.ways === 1 ? most + 1 : ways) }
}

function costOf(node: AST.Node, length: number): Cost {
  const ofChild = (child: AST.Node): Cost => costOf(child, length)
  if (node.type === 'Alternative') return node.elements.map(ofChild).reduce(inTurn, ONE_STEP)
  if (node.type === 'Quantifier') return repeated(ofChild(node.element), node, length)
  if (node.type === 'Backreference') return { ways: 1, steps: length }
  if (!('alternatives' in node)) return ONE_STEP
  const cost = (node.alternatives as AST.Node[]).map(ofChild).reduce(either)
  if (!isLookaround(node)) return cost
  // A lookbehind tries its pieces in the other order.
  return { ways: 1, steps: node.kind === 'lookahead' ? cost.steps : cost.steps * cost.ways }
}

const isAnchored = ({ elements: [first] }: AST.Alternative): boolean =>
  first?.type === 'Assertion' && first.kind === 'start'

export function longestQuickText(pattern: AST.Pattern): number {
  const isSearch = !pattern.alternatives.every(isAnchored)
  const isQuick = (length: number): boolean =>
    costOf(pattern, length).steps * (isSearch ? length : 1) <= QUICK_STEPS + QUICK_STEPS_A_CHARACTER * length
  let longest = -1
  for (let length = 4; length <= LONGEST_TEXT && isQuick(length); length *= 2) longest = length
  return longest
}
