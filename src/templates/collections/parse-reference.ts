/** Reads a reference: `source[selector].dotted.path`. */
import type { TemplateLocation } from '../location.js'
import { Scanner } from '../scanner.js'

export type Comparator = '=' | '!=' | '<' | '<=' | '>' | '>='

export interface Comparison {
  field: string[]
  operator: Comparator
  /** The value as it was written, without its quotes. */
  value: string
  quoted: boolean
}

export type Selector =
  | { kind: 'any' }
  | { kind: 'index'; index: number }
  | { kind: 'range'; from?: number; to?: number }
  | { kind: 'tag'; tag: string }
  // A condition holds when all the comparisons of any one alternative do.
  | { kind: 'condition'; alternatives: Comparison[][] }

export interface ItemReference {
  written: string
  source: string
  selector?: Selector
  path: string[]
}

function parseComparison(scanner: Scanner): Comparison {
  const field = scanner.expect(/[^\s=!<>'[\]]+/y, '*, an index, a range or a condition').split('.')
  const operator = scanner.expect(/[!<>]=|[=<>]/y, 'one of = != < <= > >=') as Comparator
  if (scanner.take("'")) {
    // Only a quote at the end of the comparison closes it, so that 'O'Hara' is one name.
    const value = scanner.takeUntil(/'(?=\s*\]|\s+(and|or)\s)/g)
    scanner.expect("'", 'a closing quote, then "]", " and " or " or "')
    return { field, operator, value, quoted: true }
  }
  const value = scanner.takeUntil(/[\]=<>]|!=|\s(and|or)[\s\]]/g).trim()
  if (value === '') throw scanner.unexpected('a value')
  return { field, operator, value, quoted: false }
}

function parseCondition(scanner: Scanner): Selector {
  const alternatives: Comparison[][] = []
  do {
    const comparisons: Comparison[] = []
    do comparisons.push(parseComparison(scanner))
    while (scanner.take(/and\b/y))
    alternatives.push(comparisons)
  } while (scanner.take(/or\b/y))
  return { kind: 'condition', alternatives }
}

function parseSelector(scanner: Scanner, source: string): Selector {
  if (source === 'byTag') {
    const tag = scanner.expect(/[^\]]+/y, 'a tag').trim()
    return { kind: 'tag', tag: tag.replace(/^'(.*)'$/, '$1') }
  }
  if (scanner.take('*')) return { kind: 'any' }
  const index = scanner.take(/-?\d+(?=\s*\])/y)
  if (index !== undefined) return { kind: 'index', index: Number(index) }
  const range = scanner.take(/(-?\d+\s*)?:\s*(-?\d+\s*)?(?=\])/y)
  if (range === undefined) return parseCondition(scanner)
  const [from, to] = range.split(':').map((bound) => (bound.trim() === '' ? undefined : Number(bound)))
  return { kind: 'range', from, to }
}

export function parseReference(text: string, location: TemplateLocation): ItemReference {
  const written = text.trim()
  const scanner = new Scanner(written, location)
  const source = scanner.expect(/[^.[\]]+/y, 'a collection, an alias, "this" or a $binding')
  let selector: Selector | undefined
  if (scanner.take('[')) {
    selector = parseSelector(scanner, source)
    scanner.expect(']', selector.kind === 'condition' ? '"]", or a lower-case " and " or " or " before it,' : '"]"')
  }
  const path: string[] = []
  for (let step; (step = scanner.match(/\.[^.[\]]+|\[-?\d+\]/y));) {
    path.push(step.startsWith('.') ? step.slice(1) : step.slice(1, -1))
  }
  scanner.expectEnd('a dot and a field, or nothing more')
  return { written, source, selector, path }
}
