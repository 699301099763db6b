/** Labels for methods, statuses and paths, so that they look the same in every view. */
import type { VNode } from 'preact'

export function MethodLabel({ name }: { name: string }): VNode {
  return (
    <span class="method" data-method={name.toUpperCase()}>
      {name.toUpperCase()}
    </span>
  )
}

const TONES: Record<string, string> = { 2: 'good', 3: 'info', 4: 'warn', 5: 'bad', 0: 'bad' }

export function StatusLabel({ code }: { code: number | string }): VNode {
  return <span class={`tag status ${TONES[String(code).charAt(0)] ?? ''}`}>{code === 0 ? 'none' : code}</span>
}

/** A long path breaks before a slash. */
export function PathLabel({ text }: { text: string }): VNode {
  return <span class="path">{text.split(/(?=[/?&])/).flatMap((part) => [<wbr />, part])}</span>
}
