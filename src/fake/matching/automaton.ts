/**
 * Tells whether a text matches by following all ways through the expression at once, so the time is at most the
 * text's length times the number of states. Unlike RE2 and V8's linear engine, it takes lookarounds.
 */
import type { AST } from '@eslint-community/regexpp'
import { getOrCreate } from '../../core/get-or-create.js'
import { isLookaround } from './syntax.js'

/** A text, and the places in it at which each lookaround's own expression matches. */
interface Input {
  text: string
  lookarounds: Map<Machine, Uint8Array>
}

type Takes = (code: number) => boolean
type Holds = (input: Input, at: number) => boolean

/** A state with `takes` consumes one character. Any other is passed at once, if its assertion `holds`. */
class State {
  visit = 0

  constructor(
    readonly next: State[],
    readonly takes?: Takes,
    readonly holds?: Holds,
  ) {}
}

/** An upper bound on the number of states. It is infinite for what no automaton can follow. */
export function countStates(node: AST.Node): number {
  const sum = (nodes: AST.Node[]): number => nodes.reduce((count, child) => count + countStates(child), 1)
  if (node.type === 'Backreference' || (node.type === 'Group' && node.modifiers)) return Infinity
  if (node.type === 'Alternative') return sum(node.elements)
  if (node.type === 'Quantifier')
    return (countStates(node.element) + 1) * (1 + (node.max === Infinity ? node.min : node.max))
  return 'alternatives' in node ? sum(node.alternatives) : 1
}

const escaped = (code: number): string =>
  code > 0xffff ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`

function characterTest(source: string, flags: string): Takes {
  const expression = new RegExp(`^${source}$`, flags)
  const takes: Takes = (code) => expression.test(String.fromCodePoint(code))
  const ascii = Array.from({ length: 128 }, (_, code) => takes(code))
  return (code) => ascii[code] ?? takes(code)
}

class Machine {
  private readonly end = new State([])
  private readonly start: State
  private visit = 0

  constructor(
    alternatives: AST.Alternative[],
    private readonly flags: string,
    private readonly isBackward = false,
    private readonly characters = new Map<string, Takes>(),
  ) {
    this.start = this.choice(alternatives, this.end)
  }

  /** Calls `onMatch` with each place at which a match ends, until that gives true. */
  search(input: Input, onMatch: (at: number) => boolean): boolean {
    const { text } = input
    const { isBackward, start, end } = this
    const isUnicode = this.flags.includes('u')
    const last = isBackward ? 0 : text.length
    const [pending, waiting]: [State[], State[]] = [[], []]
    for (let at = text.length - last; ;) {
      const visit = ++this.visit
      for (let state: State | undefined = start; state; state = pending.pop()) {
        if (state.visit === visit) continue
        state.visit = visit
        if (state.takes) waiting.push(state)
        else if (!state.holds || state.holds(input, at)) for (const next of state.next) pending.push(next)
      }
      if (end.visit === visit && onMatch(at)) return true
      if (at === last) return false
      const wide = isUnicode ? (text.codePointAt(isBackward ? at - 2 : at) ?? 0) : 0
      const code = wide > 0xffff ? wide : text.charCodeAt(isBackward ? at - 1 : at)
      at += (wide > 0xffff ? 2 : 1) * (isBackward ? -1 : 1)
      for (let state = waiting.pop(); state; state = waiting.pop())
        if (state.takes?.(code)) for (const next of state.next) pending.push(next)
    }
  }

  private placesIn(input: Input): Uint8Array {
    const places = new Uint8Array(input.text.length + 1)
    this.search(input, (at) => ((places[at] = 1), false))
    return places
  }

  private choice(alternatives: AST.Alternative[], next: State): State {
    const firsts = alternatives.map(({ elements }) =>
      (this.isBackward ? elements : elements.toReversed()).reduce((rest, element) => this.build(element, rest), next),
    )
    return firsts.length === 1 && firsts[0] ? firsts[0] : new State(firsts)
  }

  private build(node: AST.Element, next: State): State {
    if (node.type === 'Quantifier') return this.repetition(node, next)
    if (node.type === 'Assertion') return new State([next], undefined, this.assertion(node))
    if ('alternatives' in node) return this.choice(node.alternatives, next)
    // A character's own spelling, such as `\1` or `{`, may mean something else when it stands alone.
    const source = node.type === 'Character' ? escaped(node.value) : node.raw
    return new State(
      [next],
      getOrCreate(this.characters, source, () => characterTest(source, this.flags)),
    )
  }

  private repetition({ element, min, max }: AST.Quantifier, next: State): State {
    let first = next
    if (max === Infinity) {
      first = new State([next])
      first.next.push(this.build(element, first))
    } else for (let count = min; count < max; count++) first = new State([next, this.build(element, first)])
    for (let count = 0; count < min; count++) first = this.build(element, first)
    return first
  }

  private assertion(node: AST.Assertion): Holds {
    if (isLookaround(node)) {
      // Read backward, the matches of a lookahead end where it holds. So one pass finds all those places.
      const inner = new Machine(node.alternatives, this.flags, node.kind === 'lookahead', this.characters)
      return (input, at) =>
        (getOrCreate(input.lookarounds, inner, () => inner.placesIn(input))[at] === 1) !== node.negate
    }
    if (node.kind === 'start') return (_input, at) => at === 0
    if (node.kind === 'end') return ({ text }, at) => at === text.length
    const boundary = new RegExp(node.raw, `${this.flags}y`)
    return ({ text }, at) => ((boundary.lastIndex = at), boundary.test(text))
  }
}

/** The expression must have a finite `countStates`, and no flags but `u` and `i`. */
export function automatonFor({ alternatives }: AST.Pattern, flags: string): (text: string) => boolean {
  const machine = new Machine(alternatives, flags)
  return (text) => machine.search({ text, lookarounds: new Map() }, () => true)
}
