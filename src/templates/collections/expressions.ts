/** Compiles an `expr`: text with `${reference}` in it, or a function of such text. */
import { asText, own, type Json } from '../../core/json.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { quote } from '../scanner.js'
import { interpolate } from '../text.js'
import { parseReference } from './parse-reference.js'
import { compileItemReference } from './references.js'
import type { BlockContext, ItemScope } from './scope.js'

type Text = (scope: ItemScope) => string
type TextFunction = (args: string[], expression: string, location: TemplateLocation) => (text: string) => string

const withoutArguments =
  (change: (text: string) => string): TextFunction =>
  (args, expression, location) => {
    if (args.length > 0) {
      location.warn(
        `In ${quote(expression)}, all after the first comma is dropped.`,
        'Keep text with a comma in a field.',
      )
    }
    return change
  }

const FUNCTIONS: Record<string, TextFunction> = {
  lowercase: withoutArguments((text) => text.toLowerCase()),
  uppercase: withoutArguments((text) => text.toUpperCase()),
  trim: withoutArguments((text) => text.trim()),
  substring(args, expression, location) {
    if (args.length < 1 || args.length > 2 || !args.every((bound) => /^[+-]?\d+$/.test(bound))) {
      const remedy = 'Write substring(text, start) or substring(text, start, end), with integers.'
      throw location.error(`In ${quote(expression)}, substring has the wrong arguments.`, remedy)
    }
    const [start, end] = args.map((bound) => Math.max(0, Number(bound)))
    // The text is sliced by code point, so that no character is cut in half.
    return (text) => (/[\uD800-\uDBFF]/.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end))
  },
}

/** Splits at the commas that lie outside parentheses and placeholders. */
function splitParts(inside: string, location: TemplateLocation): string[] {
  const parts: string[] = []
  let [start, depth, inPlaceholder] = [0, 0, false]
  for (const { 0: mark, index } of inside.matchAll(/\$\{|[}(),]/g)) {
    if (mark === '${' || mark === '}') inPlaceholder = mark === '${'
    else if (inPlaceholder) continue
    else if (mark === '(') location.checkNesting(++depth + 1)
    else if (mark === ')') depth--
    else if (depth === 0) {
      parts.push(inside.slice(start, index))
      start = index + 1
    }
  }
  return [...parts, inside.slice(start)].map((part) => part.trim())
}

function compilePlaceholder(
  inside: string,
  context: BlockContext,
  location: TemplateLocation,
): (scope: ItemScope) => Json {
  if (inside.trim() === '') throw location.error('The expression has an empty ${}.', 'Put a reference in it.')
  const reference = parseReference(inside, location)
  if (reference.selector?.kind === 'condition') {
    const cause = `The placeholder \${${inside}} has a condition.`
    throw location.error(cause, 'Bind the reference to a $name first, and read that.')
  }
  return compileItemReference(reference, context, location).read
}

function compileText(text: string, context: BlockContext, location: TemplateLocation): Text {
  const parts: ((scope: ItemScope) => Json)[] = []
  for (let position = 0; position < text.length;) {
    const opening = text.indexOf('${', position)
    const plain = text.slice(position, opening < 0 ? undefined : opening)
    if (plain !== '') parts.push(() => plain)
    if (opening < 0) break
    const closing = text.indexOf('}', opening)
    if (closing < 0) throw location.error(`A "\${" in ${quote(text)} is never closed.`, 'Close it with "}".')
    parts.push(compilePlaceholder(text.slice(opening + 2, closing), context, location))
    position = closing + 1
  }
  return interpolate(parts, location)
}

export function compileExprText(written: string, context: BlockContext, location: TemplateLocation, depth = 0): Text {
  const expression = written.trim()
  if (expression === '') throw location.error('The expression is empty.', 'Write text, a ${reference} or a call.')
  const name = expression.endsWith(')') ? /^[A-Za-z]\w*(?=\()/.exec(expression)?.[0] : undefined
  if (name === undefined) return compileText(expression, context, location)

  location.checkNesting(depth + 1)
  const { functions } = location.options.extensions ?? {}
  const [first = '', ...args] = splitParts(expression.slice(name.length + 1, -1), location)
  const inner = (): Text => compileExprText(first, context, location, depth + 1)
  const extension = own(functions, name)
  if (extension) {
    const text = first === '' && args.length === 0 ? undefined : inner()
    return (scope) => {
      const given = text ? [text(scope), ...args] : []
      return asText(callExtension<[Json[]]>(name, extension, [given], scope.run, location) ?? '')
    }
  }
  const change = own(FUNCTIONS, name)?.(args, expression, location)
  if (!change)
    throw location.unknown(`There is no function "${name}".`, name, Object.keys({ ...FUNCTIONS, ...functions }))
  const text = inner()
  return (scope) => change(text(scope))
}
