/** Reads a pipe expression: calls joined by `->`. */
import type { TemplateLocation } from '../location.js'
import { Scanner } from '../scanner.js'

export interface PipeArgument {
  /** What stood between the quotes, or the bare text without the whitespace around it. */
  text: string
  /** `text` with the whitespace that stood around it, unless it was quoted. */
  padded: string
  quoted: boolean
}

export interface PipeCall {
  name: string
  args: PipeArgument[]
}

function parseQuoted(scanner: Scanner): PipeArgument {
  const text = scanner.takeUntil(/(?<!\\)'/g).replaceAll("\\'", "'")
  scanner.expect("'", 'the closing quote')
  return { text, padded: text, quoted: true }
}

function parseArgument(scanner: Scanner, name: string): PipeArgument {
  if (scanner.match(/\s*'/y)) return parseQuoted(scanner)
  // The argument of `dt` may hold commas, since date formats often do.
  const padded = scanner.match(name === 'dt' ? /[^)]*/y : /[^,)]*/y) ?? ''
  return { text: padded.trim(), padded, quoted: false }
}

function parseCall(scanner: Scanner): PipeCall {
  const name = scanner.expect(/[A-Za-z_][\w.]*/y, 'a generator such as uuid()')
  scanner.expect('(')
  const args: PipeArgument[] = []
  if (scanner.match(/\s*\)/y)) return { name, args }
  do args.push(parseArgument(scanner, name))
  while (scanner.take(','))
  scanner.expect(')', '"," or ")"')
  return { name, args }
}

export function parseChain(text: string, location: TemplateLocation): [PipeCall, ...PipeCall[]] {
  const scanner = new Scanner(text, location)
  const calls: [PipeCall, ...PipeCall[]] = [parseCall(scanner)]
  while (scanner.take('->')) location.checkNesting(calls.push(parseCall(scanner)))
  scanner.expectEnd('"->" or nothing more')
  return calls
}
