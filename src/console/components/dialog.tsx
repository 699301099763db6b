/** Modal forms. They use the browser's `<dialog>`, which traps the focus and restores it on closing. */
import type { ComponentChildren, VNode } from 'preact'
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { useAction } from '../hooks/load.js'
import { ErrorNotice } from './notices.js'

interface DialogProps {
  title: string
  /** The text of the button that submits. */
  action: string
  isDangerous?: boolean
  /** The dialog closes when this succeeds. Otherwise it shows why, and keeps what was typed. */
  onSubmit: () => Promise<unknown>
  onClose: () => void
  children: ComponentChildren
}

export function Dialog({ title, action, isDangerous, onSubmit, onClose, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null)
  const heading = useId()
  const { run, isBusy, error } = useAction()
  useLayoutEffect(() => dialog.current?.showModal(), [])
  function submit(event: Event): void {
    event.preventDefault()
    run(() => onSubmit().then(() => dialog.current?.close()))
  }
  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        {children}
        <ErrorNotice error={error} />
        <div class="bar end">
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button class={isDangerous ? 'danger' : 'primary'} aria-busy={isBusy}>
            {action}
          </button>
        </div>
      </form>
    </dialog>
  )
}

interface ConfirmProps {
  label: string
  question: string
  onConfirm: () => Promise<unknown>
  /** A sentence that tells the user what confirming will do. */
  children: ComponentChildren
}

/** A button that asks for confirmation, for an action that cannot be undone. */
export function ConfirmButton({ label, question, onConfirm, children }: ConfirmProps): VNode {
  const [isAsking, setAsking] = useState(false)
  return (
    <>
      <button onClick={() => setAsking(true)}>{label}</button>
      {isAsking && (
        <Dialog title={question} action={label} isDangerous onSubmit={onConfirm} onClose={() => setAsking(false)}>
          <p>{children}</p>
        </Dialog>
      )}
    </>
  )
}
