import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { ApiError, hasStatus } from '../api/client.js'
import { useAction } from '../hooks/load.js'
import { ErrorNotice } from './notices.js'
import { Shell } from './shell.js'

interface Props {
  /** Signs in. Its promise rejects when the server does not accept the token. */
  onToken: (token: string) => Promise<void>
  /** A sentence that says which token is wanted. */
  children: ComponentChildren
}

const REFUSED = new ApiError(401, { detail: 'The server does not accept this token. Check it, and try again.' })

export function SignIn({ onToken, children }: Props): VNode {
  const input = useRef<HTMLInputElement>(null)
  const { run, isBusy, error } = useAction()
  useEffect(() => input.current?.focus(), [])
  function submit(event: Event): void {
    event.preventDefault()
    const token = input.current?.value.trim() ?? ''
    // A header can carry only Latin-1 characters, so any other token is wrong.
    run(() => (/^[ -\xff]+$/.test(token) ? onToken(token) : Promise.reject(REFUSED)))
  }
  return (
    <Shell>
      <form class="card stack sign-in" onSubmit={submit}>
        <h2>Sign in</h2>
        <p class="muted">{children}</p>
        <label class="field">
          <span>Token</span>
          <input ref={input} type="password" name="token" autocomplete="current-password" required />
        </label>
        <ErrorNotice error={hasStatus(error, 401) ? REFUSED : error} />
        <button class="primary" aria-busy={isBusy}>
          Sign in
        </button>
      </form>
    </Shell>
  )
}
