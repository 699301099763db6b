/** Reads JSON, with or without comments and trailing commas. */
import type * as Jsonc from 'jsonc-parser'
import { nestsDeeperThan, parseJsonText, setOwn } from './json.js'
import { LimitError, type Limits } from './limits.js'
import { onDemand } from './on-demand.js'
import { exactInteger, placeAt, syntaxError, type Parsed, type Text } from './syntax.js'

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

function parseLeniently(source: Text, limits: Limits): unknown {
  const top: unknown[] = []
  const open: (unknown[] | Record<string, unknown>)[] = [top]
  let key = ''
  const add = (value: unknown): void => {
    const parent = open.at(-1) ?? top
    if (Array.isArray(parent)) parent.push(value)
    else setOwn(parent, key, value)
  }
  const begin = (container: unknown[] | Record<string, unknown>, offset: number): void => {
    if (open.length > limits.nesting) throw new LimitError('nesting', limits, 'The document', placeAt(source, offset))
    add(container)
    open.push(container)
  }
  const visitor: Jsonc.JSONVisitor = {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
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

export function parseJson(source: Text, limits: Limits): Parsed {
  // The lenient parser keeps long integers, and can tell where the nesting gets too deep.
  const needsCare = LONG_INTEGER.test(source.text) || nestsDeeperThan(source.text, limits.nesting)
  const plain = needsCare ? undefined : parseJsonText(source.text)
  let root: Jsonc.Node | undefined
  return {
    tree: plain ?? parseLeniently(source, limits),
    isPlain: plain !== undefined,
    warnings: [],
    offsetOf(keys) {
      let node = (root ??= jsonc().parseTree(source.text, [], LENIENT))
      for (const key of keys) {
        const child = node && jsonc().findNodeAtLocation(node, [node.type === 'array' ? Number(key) : key])
        if (!child) break
        node = child
      }
      return (node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0
    },
  }
}
