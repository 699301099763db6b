/** The root of a server with several mocks. Each has a console of its own. */
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import type { MockSummary } from '../../app/control/types.js'
import { ApiClient } from '../api/client.js'
import { CopyButton } from '../components/copy-button.js'
import { formatCount } from '../components/format.js'
import { PathLabel } from '../components/labels.js'
import { Await, Empty, ErrorNotice } from '../components/notices.js'
import { Shell } from '../components/shell.js'
import { useLoad, useSignOutOn401 } from '../hooks/load.js'
import type { HashRoute } from '../hooks/route.js'
import { Playground } from './playground/playground.js'

const POLL_MS = 3000

function MockRow({ mock, url }: { mock: MockSummary; url: string }): VNode {
  return (
    <li class="bar">
      <div class="grow">
        <a class="name" href={`${url}/_specimen/`}>
          {mock.title}
        </a>{' '}
        {mock.version && <span class="tag">{mock.version}</span>}
        <p class="address">
          <PathLabel text={url} />
          <CopyButton text={url} label={`Copy the URL of ${mock.title}`} isCompact />
        </p>
      </div>
      {mock.warnings > 0 && <span class="tag warn">{formatCount(mock.warnings, 'warning')}</span>}
      <span class="muted">{formatCount(mock.operations, 'operation')}</span>
    </li>
  )
}

interface Props {
  root: string
  token?: string
  route: HashRoute
  onUnauthorised: () => void
}

export function FolderConsole({ root, token, route, onUnauthorised }: Props): VNode {
  const client = useMemo(() => new ApiClient(root, token), [root, token])
  const mocks = useLoad(() => client.get<MockSummary[]>('mocks'), [client], POLL_MS)
  useSignOutOn401(mocks.error, onUnauthorised)
  const isPlayground = route.segments[0] === 'playground'
  const tabs = [
    { name: 'Mocks', href: '#/', isCurrent: !isPlayground },
    { name: 'Playground', href: '#/playground', isCurrent: isPlayground },
  ]
  const list = (all: MockSummary[]): VNode => (
    <div class="page stack">
      <header>
        <h2>Mocks</h2>
        <p class="muted">Each document is served under its own root. Open one to try it and watch its requests.</p>
      </header>
      <ErrorNotice error={mocks.error} />
      {all.length === 0 ? (
        <Empty title="No documents">Put a description, a schema or a template in the folder.</Empty>
      ) : (
        <ul class="card rows">
          {all.map((mock) => (
            <MockRow key={mock.root} mock={mock} url={root + mock.root} />
          ))}
        </ul>
      )}
    </div>
  )
  return (
    <Shell tabs={tabs}>{isPlayground ? <Playground client={client} /> : <Await loaded={mocks}>{list}</Await>}</Shell>
  )
}
