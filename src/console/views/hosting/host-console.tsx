/**
 * The console of `specimen serve`. Strangers' mocks share its origin, and so its storage and cookies. The token is
 * therefore kept in memory alone, and a branch's views open inside this page.
 */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { percentDecode } from '../../../documents/pointer.js'
import type { ConsolePlace } from '../../../server/control/shapes.js'
import { Client } from '../../api/client.js'
import { branchesRoute, scopeText, segmentOf, type Branch, type BranchName, type Token } from '../../api/hosting.js'
import { useLoad } from '../../hooks/load.js'
import { hrefTo, useRoute, type Route } from '../../hooks/route.js'
import { Shell } from '../../parts/shell.js'
import { SignIn } from '../../parts/sign-in.js'
import { MockConsole } from '../mock-console.js'
import { Playground } from '../playground/playground.js'
import { ProjectsView } from './projects.js'
import { TokensView } from './tokens.js'

export interface Account {
  client: Client
  token: Token
  signOut: () => void
}

const VIEWS = ['Projects', 'Tokens', 'Playground'] as const
const MOCK_ROOT = /\/mocks(\/[^/]+){3}$/
const POLL_MS = 10_000

function AccountTools({ account: { token, signOut } }: { account: Account }): VNode {
  return (
    <>
      <span class="tag if-wide" title="What this token reaches">
        {scopeText(token)} · {token.access}
      </span>
      <button onClick={signOut}>Sign out</button>
    </>
  )
}

function BranchConsole({ account, branch, route }: { account: Account; branch: BranchName; route: Route }): VNode {
  const { client } = account
  const { workspace, project, name } = branch
  const siblings = useLoad(
    () => client.get<Branch[]>(branchesRoute(workspace, project)),
    [client, workspace, project],
    POLL_MS,
  )
  const isPrivate = siblings.data?.find((other) => segmentOf(other.name) === segmentOf(name))?.private
  const root = `${client.root}/mocks/${[workspace, project, name].map(segmentOf).join('/')}`
  return (
    <MockConsole
      key={root}
      root={root}
      token={client.token}
      mockKey={isPrivate ? client.token : undefined}
      route={route}
      prefix={['mocks', workspace, project, name]}
      parent={{ name: `${workspace}/${project}`, href: hrefTo(['projects'], { project: `${workspace}/${project}` }) }}
      tools={
        <button class="if-wide" onClick={account.signOut}>
          Sign out
        </button>
      }
      onUnauthorised={account.signOut}
    />
  )
}

export function HostConsole({ root, place }: { root: string; place: ConsolePlace }): VNode {
  const route = useRoute()
  const [account, setAccount] = useState<Account>()
  const ownMock = place === 'hosted-mock' ? (MOCK_ROOT.exec(root)?.[0] ?? '') : ''

  async function signIn(secret: string): Promise<void> {
    const client = new Client(root.slice(0, root.length - ownMock.length), secret)
    setAccount({ client, token: await client.get<Token>('token'), signOut: () => setAccount(undefined) })
  }
  if (!account)
    return (
      <SignIn onToken={signIn}>
        Use this host's admin token, or one made for your workspace or project. It is not stored, so a reload asks
        again.
      </SignIn>
    )

  // Under a mock's own root, that mock is what opens first.
  const segments = route.segments.length > 0 ? route.segments : ownMock.split('/').slice(1).map(percentDecode)
  const [first, workspace, project, name] = segments
  // A URL drops "." and "..", and the token would then go to a mock's own routes, whose owner can read it.
  if (first === 'mocks' && workspace && project && name && !segments.some((segment) => segment.startsWith('.')))
    return <BranchConsole account={account} branch={{ workspace, project, name }} route={route} />

  const current = VIEWS.find((view) => view.toLowerCase() === first) ?? VIEWS[0]
  const tabs = VIEWS.map((view) => ({ name: view, href: hrefTo([view.toLowerCase()]), isCurrent: view === current }))
  return (
    <Shell tabs={tabs} tools={<AccountTools account={account} />}>
      {current === 'Projects' && <ProjectsView account={account} chosen={route.params.get('project') ?? undefined} />}
      {current === 'Tokens' && <TokensView account={account} />}
      {current === 'Playground' && <Playground client={account.client} />}
    </Shell>
  )
}
