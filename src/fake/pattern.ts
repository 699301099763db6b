/** Strings that match a regular expression and have a length in a given range. */
import type { AST } from '@eslint-community/regexpp'
import { boundedRegExp } from './matching/bounded.js'
import { translated } from './matching/dialects.js'
import { parseRegExp } from './matching/syntax.js'
import { LOWER, type Random } from './random.js'

export interface Lengths {
  min: number
  max: number
}

interface Draw {
  random: Random
  /** How many repeats an open quantifier adds at most, unless the length needs more. */
  repeats: number
  /** Keeps wide classes such as `.` to letters and digits. */
  plain: boolean
  groups: Map<AST.Node, string>
}

/** A piece of the expression, with the lengths that it can take. */
interface Piece extends Lengths {
  emit: (draw: Draw, min: number, max: number) => string
}

const ATTEMPTS = 40
const PIECES_JOINED_AT_ONCE = 4096
const PRINTABLE = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))
const EMPTY: Piece = { min: 0, max: 0, emit: () => '' }

/** JSON Schema's regular expressions are Unicode ones, but real documents hold those of other languages too. */
export function lenientRegExp(source: string): RegExp | undefined {
  const ignoresCase = /^\^?\(\?i\)/.test(source)
  const expression = ignoresCase ? source.replace('(?i)', '') : source
  const foreign = translated(expression)
  const readings = [[expression, 'u'], foreign === undefined ? [expression, ''] : [foreign, 'u']] as const
  for (const [text, flags] of readings) {
    try {
      return boundedRegExp(text, ignoresCase ? `${flags}i` : flags)
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
    }
  }
  return undefined
}

/** A pattern that cannot be read matches any text. */
export const regExpOrAny = (source: string): RegExp => lenientRegExp(source) ?? /(?:)/

export function codePointLength(text: string): number {
  const surrogatePair = /[\uD800-\uDBFF][\uDC00-\uDFFF]/g
  let { length } = text
  while (surrogatePair.test(text)) length--
  return length
}

function oneCharacter(source: string, flags: string): Piece {
  const matcher = new RegExp(`^${source}$`, flags)
  const all = PRINTABLE.filter((character) => matcher.test(character))
  const wantsMore = all.length === 0
  for (let code = 0; wantsMore && all.length < 40 && code < 0x1fb00; code++) {
    const character = String.fromCodePoint(code)
    if ((code < 0xd800 || code > 0xdfff) && matcher.test(character)) all.push(character)
  }
  if (all.length === 0) return EMPTY
  const readable = all.filter((character) => (all.length > 45 ? /[a-z\d]/ : /[a-zA-Z\d]/).test(character))
  const plain = readable.length > 0 ? readable : all
  return { min: 1, max: 1, emit: (draw) => draw.random.pick(draw.plain ? plain : all) }
}

function sequence(pieces: Piece[]): Piece {
  // What the pieces after each one can still add.
  const rests: Lengths[] = []
  const total = pieces.reduceRight<Lengths>(
    (rest, piece, index) => ((rests[index] = rest), { min: rest.min + piece.min, max: rest.max + piece.max }),
    EMPTY,
  )
  return {
    ...total,
    emit: (draw, min, max) =>
      pieces.reduce((text, piece, index) => {
        const rest = rests[index] ?? EMPTY
        return text + piece.emit(draw, min - text.length - rest.max, max - text.length - rest.min)
      }, ''),
  }
}

function choice(pieces: Piece[]): Piece {
  return {
    min: Math.min(...pieces.map((piece) => piece.min)),
    max: Math.max(...pieces.map((piece) => piece.max)),
    emit(draw, min, max) {
      const fitting = pieces.filter((piece) => piece.max >= min && piece.min <= max)
      return draw.random.pick(fitting.length > 0 ? fitting : pieces).emit(draw, min, max)
    },
  }
}

function repetition(piece: Piece, times: Lengths): Piece {
  if (piece.max === 0 || times.max === 0) return EMPTY
  const atMost = (count: number): number => (count === 0 ? 0 : count * piece.max)
  return {
    min: times.min * piece.min,
    max: atMost(times.max),
    emit(draw, min, max) {
      const needed = min <= 0 ? 0 : Math.max(1, Math.ceil(min / piece.max))
      const fewest = Math.min(times.max, Math.max(times.min, needed))
      const room = piece.min === 0 ? Infinity : Math.floor(max / piece.min)
      // A run of characters reads better long, and a run of groups short.
      const extra = piece.max === 1 ? draw.repeats : Math.min(draw.repeats, 2)
      const most = Math.max(fewest, Math.min(times.max, room, Math.max(fewest + (times.min > 1 ? extra : 0), extra)))
      const count = draw.random.int(
        draw.plain && times.max > 1 ? Math.max(fewest, Math.min(most, Math.ceil(extra / 2))) : fewest,
        most,
      )
      // Adding one piece at a time to a string takes thirty times the memory of the text, so pieces are joined in runs.
      let text = ''
      const pending: string[] = []
      for (let left = count - 1, length = 0; left >= 0; left--) {
        const next = piece.emit(draw, min - length - atMost(left), max - length - left * piece.min)
        length += next.length
        if (pending.push(next) === PIECES_JOINED_AT_ONCE) text += pending.splice(0).join('')
      }
      return text + pending.join('')
    },
  }
}

function compileNode(node: AST.Node, flags: string): Piece {
  const compile = (child: AST.Node): Piece => compileNode(child, flags)
  switch (node.type) {
    case 'Pattern':
    case 'Group':
      return choice(node.alternatives.map(compile))
    case 'CapturingGroup': {
      const inner = choice(node.alternatives.map(compile))
      if (node.references.length === 0) return inner
      return { ...inner, emit: (draw, min, max) => draw.groups.set(node, inner.emit(draw, min, max)).get(node) ?? '' }
    }
    case 'Backreference':
      return {
        min: 0,
        max: Infinity,
        emit: (draw) =>
          [node.resolved]
            .flat()
            .map((group) => draw.groups.get(group))
            .join(''),
      }
    case 'Alternative':
      return sequence(node.elements.map(compile))
    case 'Quantifier':
      return repetition(compile(node.element), node)
    case 'Character': {
      const character = String.fromCodePoint(node.value)
      return { min: 1, max: 1, emit: () => character }
    }
    case 'CharacterClass':
    case 'CharacterSet':
      return oneCharacter(node.raw, flags)
    default:
      // Anchors and lookarounds add no text. Attempts are tested against the whole expression, which honours them.
      return EMPTY
  }
}

export class Pattern {
  private readonly piece: Piece

  constructor(readonly expression: RegExp) {
    this.piece = compileNode(parseRegExp(expression), expression.flags)
  }

  /** The length of the shortest match. */
  get shortest(): number {
    return this.piece.min
  }

  /** A matching string, or undefined when none was found. */
  generate(random: Random, { min, max }: Lengths = { min: 0, max: Infinity }, repeats = 10): string | undefined {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const draw = { random, repeats, plain: attempt < 4, groups: new Map<AST.Node, string>() }
      let text = this.piece.emit(draw, min, max)
      // An expression without anchors lets any text stand around its match.
      const padding = random.characters(
        LOWER,
        attempt > 8 && attempt % 3 === 0 ? Math.max(min - text.length, 4) : min - codePointLength(text),
      )
      text = attempt % 2 === 0 ? text + padding : padding + text
      const length = codePointLength(text)
      if (length >= min && length <= max && this.expression.test(text)) return text
    }
    return undefined
  }
}
