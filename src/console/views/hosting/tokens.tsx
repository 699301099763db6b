/** Lists, makes and revokes the tokens within the signed-in token's scope. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { NAME_RULE, scopeText, type Token } from '../../api/hosting.js'
import { CopyButton } from '../../components/copy-button.js'
import { ConfirmButton, Dialog } from '../../components/dialog.js'
import { SelectField, TextField } from '../../components/fields.js'
import { formatDateTime } from '../../components/format.js'
import { Await, Empty, Notice } from '../../components/notices.js'
import { useShowMore } from '../../components/show-more.js'
import { useLoad, useSignOutOn401 } from '../../hooks/load.js'
import type { Account } from './host-console.js'

type NewToken = Token & { token: string }

const ACCESS: [string, string][] = [
  ['read', 'Read: look, and call private mocks'],
  ['write', 'Write: also upload, stub and make tokens'],
]

interface DialogProps {
  account: Account
  onMade: (token: NewToken) => void
  onClose: () => void
}

function TokenDialog({ account: { client, token: own }, onMade, onClose }: DialogProps): VNode {
  const [name, setName] = useState('')
  const [workspace, setWorkspace] = useState(own.workspace ?? '')
  const [project, setProject] = useState(own.project ?? '')
  const [access, setAccess] = useState('read')
  const json = { name, workspace: workspace || undefined, project: project || undefined, access }
  const make = (): Promise<void> => client.call<NewToken>('POST', 'tokens', { json }).then(onMade)
  return (
    <Dialog title="New token" action="Create" onSubmit={make} onClose={onClose}>
      <TextField label="Name" value={name} onChange={setName} placeholder="What it is for" required />
      <div class="fields">
        <TextField
          label="Workspace"
          value={workspace}
          onChange={setWorkspace}
          placeholder="The whole host"
          required={project !== ''}
          {...NAME_RULE}
        />
        <TextField label="Project" value={project} onChange={setProject} placeholder="Every project" {...NAME_RULE} />
      </div>
      <SelectField label="Access" value={access} options={ACCESS} onChange={setAccess} />
    </Dialog>
  )
}

export function TokensView({ account }: { account: Account }): VNode {
  const { client, token: own } = account
  const tokens = useLoad(() => client.get<Token[]>('tokens'), [client])
  const [isMaking, setMaking] = useState(false)
  const [made, setMade] = useState<NewToken>()
  const [shown, more] = useShowMore(tokens.data?.toReversed() ?? [])
  useSignOutOn401(tokens.error, account.signOut)
  const mayWrite = own.access === 'write'

  function onMade(token: NewToken): void {
    setMade(token)
    tokens.reload()
  }
  async function revoke({ id }: Token): Promise<void> {
    await client.call('DELETE', `tokens/${encodeURIComponent(id)}`)
    if (id === made?.id) setMade(undefined)
    tokens.reload()
  }
  const row = (token: Token): VNode => (
    <li class="bar" key={token.id}>
      <div class="grow">
        <span class="name">{token.name}</span> {token.id === own.id && <span class="tag good">signed in</span>}
        <p class="muted">{token.createdAt && `Made ${formatDateTime(token.createdAt)}`}</p>
      </div>
      <span class="tag">{scopeText(token)}</span>
      <span class="tag">{token.access}</span>
      {mayWrite && (
        <ConfirmButton label="Revoke" question={`Revoke ${token.name}?`} onConfirm={() => revoke(token)}>
          Whatever uses it is refused from then on{token.id === own.id && ', and you are signed out'}.
        </ConfirmButton>
      )}
    </li>
  )

  return (
    <div class="page stack">
      <header class="bar">
        <div class="grow">
          <h2>Tokens</h2>
          <p class="muted">A token reaches the whole host, one workspace or one project.</p>
        </div>
        {mayWrite && (
          <button class="primary" onClick={() => setMaking(true)}>
            New token
          </button>
        )}
      </header>
      {made && (
        <Notice tone="good">
          <p>Copy the token for {made.name} now. It is not shown again.</p>
          <p class="address">
            <code>{made.token}</code>
            <CopyButton text={made.token} label="Copy the token" isCompact />
          </p>
        </Notice>
      )}
      <Await loaded={tokens}>
        {({ length }) =>
          length === 0 ? (
            <Empty title="No tokens yet">Give each pipeline and each team one of its own, to revoke on its own.</Empty>
          ) : (
            <ul class="card rows">{shown.map(row)}</ul>
          )
        }
      </Await>
      {more}
      {isMaking && <TokenDialog account={account} onMade={onMade} onClose={() => setMaking(false)} />}
    </div>
  )
}
