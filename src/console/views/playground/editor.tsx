/** A text area with line numbers, which marks the line of an error. */
import type { Ref, VNode } from 'preact'
import { useRef } from 'preact/hooks'

interface Props {
  text: string
  onChange: (text: string) => void
  faultyLine?: number
  area: Ref<HTMLTextAreaElement>
}

const numbers = (from: number, to: number): string =>
  Array.from({ length: Math.max(0, to - from + 1) }, (_, index) => `${from + index}\n`).join('')

export function Editor({ text, onChange, faultyLine, area }: Props): VNode {
  const gutter = useRef<HTMLDivElement>(null)
  const lines = text.split('\n').length
  const marked = Math.min(faultyLine ?? 0, lines)
  return (
    <div class="card editor">
      <div class="gutter" ref={gutter} aria-hidden="true">
        {numbers(1, marked - 1)}
        {marked > 0 && <mark>{marked}</mark>}
        {numbers(marked + 1, lines)}
      </div>
      <textarea
        ref={area}
        aria-label="Schema or template"
        aria-invalid={marked > 0}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => onChange(event.currentTarget.value)}
        onScroll={(event) => gutter.current?.scrollTo(0, event.currentTarget.scrollTop)}
      />
    </div>
  )
}

/** Puts the caret at a line and column, both counted from 1. */
export function moveCaret(area: HTMLTextAreaElement, line: number, column = 1): void {
  const before = area.value.split('\n').slice(0, line - 1)
  const offset = before.reduce((sum, { length }) => sum + length + 1, column - 1)
  area.setSelectionRange(offset, offset)
  area.focus()
}
