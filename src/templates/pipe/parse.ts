/** Reads a pipe expression: calls joined by `->`. */
import type { TemplateLocation } from '../location.js'
import { Scanner } from '../scanner.js'

export interface Argument {
  /** What stood between the quotes, or the bare text without the whitespace around it. */
  text: string
  /** The same, with the whitespace around bare text. */
  padded: string
  quoted: boolean
}

export interface Call {
  name: string
  args: Argument[]
}

function parseQuoted(scanner: Scanner): Argument {
  const start = scanner.position
  const closing = /(?<!\\)'/g
  closing.lastIndex = start
  const end = closing.exec(scanner.text)?.index
  scanner.position = end ?? scanner.text.length
  scanner.expect("'", 'the closing quote')
  const text = scanner.text.slice(start, end).replaceAll("\\'", "'")
  return { text, padded: text, quoted: true }
}

function parseArgument(scanner: Scanner, name: string): Argument {
  if (scanner.match(/\s*'/y)) return parseQuoted(scanner)
  // Dates are often written with commas.
  const padded = scanner.match(name === 'dt' ? /[^)]*/y : /[^,)]*/y) ?? ''
  return { text: padded.trim(), padded, quoted: false }
}

function parseCall(scanner: Scanner): Call {
  const name = scanner.expect(/[A-Za-z_][\w.]*/y, 'a generator such as uuid()')
  scanner.expect('(')
  const args: Argument[] = []
  if (scanner.match(/\s*\)/y)) return { name, args }
  do args.push(parseArgument(scanner, name))
  while (scanner.take(','))
  scanner.expect(')', '"," or ")"')
  return { name, args }
}

export function parseChain(text: string, site: TemplateLocation): [Call, ...Call[]] {
  const scanner = new Scanner(text, site)
  const calls: [Call, ...Call[]] = [parseCall(scanner)]
  while (scanner.take('->')) site.checkNesting(calls.push(parseCall(scanner)))
  scanner.expectEnd('"->" or nothing more')
  return calls
}
