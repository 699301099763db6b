/** A body, highlighted, with each violation under the line that it concerns. */
import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { parseJsonText } from '../../core/json.js'
import type { Violation } from '../../core/violation.js'
import { Icon } from './icon.js'
import { jsonLines, type Line, type Token } from './json-lines.js'

const LINES_AT_FIRST = 1000

export function ViolationNote({ violation }: { violation: Violation }): VNode {
  return (
    <p class={`violation ${violation.severity === 'Error' ? 'bad' : 'warn'}`}>
      <Icon name="alert" />
      {violation.message}
    </p>
  )
}

/** The violations that lie under one place, with their locations counted from there. */
export function violationsAt(violations: Violation[], place: string): Violation[] {
  return violations
    .filter(({ location }) => location[0] === place)
    .map((violation) => ({ ...violation, location: violation.location.slice(1) }))
}

function* textLines(text: string): Generator<Line> {
  const isMarkup = /^\s*</.test(text)
  const kindOf = (part: string): Token['kind'] => (isMarkup && part.startsWith('<') ? 'key' : 'mark')
  for (const line of text.split(/\r?\n/)) {
    const parts = isMarkup ? line.split(/(<[^<>]*>)/) : [line]
    yield { depth: 0, tokens: parts.map((part) => ({ kind: kindOf(part), text: part })) }
  }
}

function firstLines(text: string, most: number): Line[] {
  const lines: Line[] = []
  for (const line of parseJsonText(text) === undefined ? textLines(text) : jsonLines(text)) {
    if (lines.push(line) > most) break
  }
  return lines
}

/** A missing property has no line, so its violation goes to the nearest value around it. */
function lineOf(lines: Line[], { location }: Violation): Line | undefined {
  return lines.findLast(({ path }) => path?.every((key, index) => key === location[index])) ?? lines[0]
}

/** Under its own line, a message need not say where it is. */
function withoutPlace(violation: Violation, { path }: Line): Violation {
  const start = /^\w+ body property /.exec(violation.message)?.[0]
  const place = `${start}${path?.join('.')} `
  return violation.message.startsWith(place)
    ? { ...violation, message: violation.message.slice(place.length) }
    : violation
}

interface Props {
  text: string
  label: string
  /** Located from the root of this body. */
  violations?: Violation[]
}

export function Code({ text, label, violations = [] }: Props): VNode {
  const [most, setMost] = useState(LINES_AT_FIRST)
  const lines = useMemo(() => firstLines(text, most), [text, most])
  const shown = lines.slice(0, most)
  const places = violations.map((violation) => lineOf(shown, violation))
  return (
    <div class="code" role="group" aria-label={label} tabIndex={0}>
      {shown.map((line) => {
        const own = violations.filter((_, index) => places[index] === line)
        return (
          <div class={own.length > 0 ? 'line marked' : 'line'} style={{ '--depth': line.depth }}>
            {'  '.repeat(line.depth)}
            {line.tokens.map(({ kind, text: part }) => (kind === 'mark' ? part : <span class={kind}>{part}</span>))}
            {own.map((violation) => (
              <ViolationNote violation={withoutPlace(violation, line)} />
            ))}
          </div>
        )
      })}
      {lines.length > most && (
        <button type="button" onClick={() => setMost(most * 3)}>
          Show more lines
        </button>
      )}
    </div>
  )
}
