/** The console of `specimen mock` and `specimen proxy`. It asks for a token only when the server does. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { ConsolePlace } from '../../app/control/types.js'
import { ApiClient } from '../api/client.js'
import { SignIn } from '../components/sign-in.js'
import { useRoute } from '../hooks/route.js'
import { useStored } from '../hooks/stored.js'
import { FolderConsole } from './folder-console.js'
import { MockConsole } from './mock-console.js'

export function LocalConsole({ root, place }: { root: string; place: ConsolePlace }): VNode {
  const route = useRoute()
  const [token, setToken] = useStored('sessionStorage', 'token')
  const [isAsking, setAsking] = useState(false)

  async function signIn(candidate: string): Promise<void> {
    await new ApiClient(root, candidate).get('mocks')
    setToken(candidate)
    setAsking(false)
  }
  function signOut(): void {
    setToken(undefined)
    setAsking(true)
  }

  if (isAsking)
    return (
      <SignIn onToken={signIn}>
        This server was started with <code>--control-token</code>. The token is kept until this tab closes.
      </SignIn>
    )
  const shared = { root, token, route, onUnauthorised: signOut }
  if (place === 'folder') return <FolderConsole {...shared} />
  const parent = place === 'folder-mock' ? { name: 'Mocks', href: '../../_specimen/' } : undefined
  return <MockConsole {...shared} parent={parent} />
}
