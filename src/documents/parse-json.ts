/** Reads JSON, with or without comments and trailing commas. */
import type * as Jsonc from 'jsonc-parser'
import { parseJsonText, setOwn } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import { onDemand } from '../core/on-demand.js'
import { estimateHeap, requireHeap } from './heap-estimate.js'
import { whereDeeperThan } from './json-depth.js'
import { Positions } from './positions.js'
import { exactInteger, limitError, placeAt, syntaxError, type ParsedText, type SourceText } from './syntax.js'

const jsonc = onDemand<typeof Jsonc>('jsonc-parser')

const LENIENT = { allowTrailingComma: true }
const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}/]/

const MISTAKES: Record<string, [cause: string, remedy: string]> = {
  CommaExpected: ['a comma is missing', 'Put one after the previous value.'],
  ColonExpected: ['a colon is missing', 'Put one after the key.'],
  CloseBraceExpected: ['an object is never closed', 'Add the missing "}".'],
  CloseBracketExpected: ['an array is never closed', 'Add the missing "]".'],
  PropertyNameExpected: ['a key is missing', 'Write keys in double quotes.'],
  ValueExpected: ['a value is missing', 'Add one, or remove the stray comma or key.'],
  EndOfFileExpected: ['more text follows the document', 'Keep one document in a file.'],
  UnexpectedEndOfString: ['a string is never closed', 'End it with a double quote, and write line breaks as \\n.'],
  InvalidEscapeCharacter: ['a string has an unknown escape', 'Write a backslash as \\\\.'],
  InvalidCharacter: ['a string holds a control character', 'Write tabs as \\t.'],
}

function parseLeniently(source: SourceText): unknown {
  const top: unknown[] = []
  const open: (unknown[] | Record<string, unknown>)[] = [top]
  let key = ''
  const add = (value: unknown): void => {
    const parent = open.at(-1) ?? top
    if (Array.isArray(parent)) parent.push(value)
    else setOwn(parent, key, value)
  }
  const keys: string[] = []
  const begin = (container: unknown[] | Record<string, unknown>): void => {
    open.push(container)
    keys.push(key)
  }
  const end = (): void => {
    const container = open.pop()
    key = keys.pop() ?? ''
    // A list that grew by `push` has room for 16 more, and a copy has none.
    add(Array.isArray(container) ? container.slice() : container)
  }
  const visitor: Jsonc.JSONVisitor = {
    onObjectBegin: () => begin({}),
    onArrayBegin: () => begin([]),
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty: (name) => void (key = name),
    onLiteralValue: (value: unknown, offset, length) =>
      add(typeof value === 'number' ? exactInteger(source.text.slice(offset, offset + length)) : value),
    onError: (code, offset) => {
      const [cause, remedy] = MISTAKES[jsonc().printParseErrorCode(code)] ?? [
        'this is not a JSON value',
        'Write text in straight double quotes.',
      ]
      throw syntaxError(source, offset, `Invalid JSON: ${cause}.`, remedy)
    },
  }
  jsonc().visit(source.text, visitor, LENIENT)
  return top[0]
}

function positionsOf(text: string): Positions {
  const positions = new Positions()
  let key: { name: string; offset: number } | undefined
  const noting = (how: 'add' | 'begin', offset: number): void => {
    positions[how](key?.name, key?.offset ?? offset)
    key = undefined
  }
  const visitor: Jsonc.JSONVisitor = {
    onObjectProperty: (name, offset) => void (key = { name, offset }),
    onObjectBegin: (offset) => noting('begin', offset),
    onArrayBegin: (offset) => noting('begin', offset),
    onLiteralValue: (_value, offset) => noting('add', offset),
    onObjectEnd: () => positions.end(),
    onArrayEnd: () => positions.end(),
  }
  jsonc().visit(text, visitor, LENIENT)
  return positions
}

export function parseJson(source: SourceText, limits: Limits): ParsedText {
  const tooDeep = whereDeeperThan(source.text, limits.nesting)
  if (tooDeep !== undefined) throw limitError('nesting', limits, placeAt(source, tooDeep))
  const heapEstimate = estimateHeap(source.text, 'json')
  requireHeap(source.name, heapEstimate)
  // Only the lenient parser keeps long integers.
  const plain = LONG_INTEGER.test(source.text) ? undefined : parseJsonText(source.text)
  let positions: Positions | undefined
  return {
    tree: plain ?? parseLeniently(source),
    isPlain: plain !== undefined,
    heapEstimate,
    warnings: [],
    offsetOf: (keys) => (positions ??= positionsOf(source.text)).offsetOf(keys),
  }
}
