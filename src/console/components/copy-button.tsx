import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { Icon } from './icon.js'

const CONFIRM_MS = 1500

async function copy(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text)
  // A host reached over plain HTTP has no clipboard API.
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text)
    event.preventDefault()
  }
  document.addEventListener('copy', fill)
  const isCopied = document.execCommand('copy')
  document.removeEventListener('copy', fill)
  if (!isCopied) throw new Error('The browser refused to copy.')
}

interface Props {
  text: string | (() => string)
  label: string
  /** Whether to show the icon without the label. */
  isCompact?: boolean
}

export function CopyButton({ text, label, isCompact = false }: Props): VNode {
  const [outcome, setOutcome] = useState<'Copied' | 'Could not copy'>()
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), CONFIRM_MS)
    return () => clearTimeout(timer)
  }, [outcome])
  const onClick = (): void =>
    void copy(typeof text === 'string' ? text : text()).then(
      () => setOutcome('Copied'),
      () => setOutcome('Could not copy'),
    )
  return (
    <>
      <button type="button" class={isCompact ? 'quiet square' : ''} title={outcome ?? label} onClick={onClick}>
        <Icon name={!outcome ? 'copy' : outcome === 'Copied' ? 'check' : 'alert'} />
        <span class={isCompact ? 'visually-hidden' : ''}>{label}</span>
      </button>
      <span class="visually-hidden" aria-live="polite">
        {outcome}
      </span>
    </>
  )
}
