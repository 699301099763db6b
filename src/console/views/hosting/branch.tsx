/** One branch: its URL, its settings and its versions. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { branchRoute, type BranchSummary, type Version } from '../../api/hosting.js'
import { CopyButton } from '../../components/copy-button.js'
import { ConfirmButton } from '../../components/dialog.js'
import { formatBytes, formatCount, formatDateTime } from '../../components/format.js'
import { PathLabel } from '../../components/labels.js'
import { Await, ErrorNotice } from '../../components/notices.js'
import { useAction, useLoad } from '../../hooks/load.js'
import { hrefTo } from '../../hooks/route.js'
import type { Account } from './host-console.js'
import type { UploadTarget } from './upload.js'

interface Props {
  account: Account
  branch: BranchSummary
  onChange: () => void
}

function Versions({ account: { client, token }, branch, onChange }: Props): VNode {
  const route = branchRoute(branch)
  const versions = useLoad(() => client.get<Version[]>(`${route}/versions`), [client, route, branch.version])
  const { run, error } = useAction()
  const serve = (version: number): void =>
    run(() => client.call('POST', `${route}/rollback`, { json: { version } }).then(onChange))
  const row = ({ version, current, title, file, operations, size, createdAt }: Version): VNode => (
    <li class="bar">
      <code class="ordinal">v{version}</code>
      <div class="grow">
        {title}
        <p class="muted">
          {[file, formatCount(operations, 'operation'), formatBytes(size), formatDateTime(createdAt)].join(' · ')}
        </p>
      </div>
      {current && <span class="tag good">served</span>}
      {!current && token.access === 'write' && (
        <button onClick={() => serve(version)}>
          {version < branch.version ? 'Roll back' : 'Return'} to v{version}
        </button>
      )}
    </li>
  )
  return (
    <Await loaded={versions}>
      {(all) => (
        <>
          <ErrorNotice error={error} />
          <ul class="versions">{all.map(row)}</ul>
        </>
      )}
    </Await>
  )
}

export function BranchCard({ onUpload, ...props }: Props & { onUpload: (target: UploadTarget) => void }): VNode {
  const { account, branch, onChange } = props
  const { workspace, project, name, url, version, settings, updatedAt, expiresAt } = branch
  const [showsVersions, setShowsVersions] = useState(false)
  const notes = [branch.private && 'private', settings.stateful && 'stateful', settings.dynamic && 'dynamic']
  return (
    <section class="card rows" aria-label={`Branch ${name}`}>
      <div class="bar">
        <div class="grow">
          <div class="bar">
            <h3 class="name">{name}</h3>
            <span class="tag">v{version}</span>
            {notes.map((note) => note && <span class="tag">{note}</span>)}
            <span class="muted">
              {formatDateTime(updatedAt)}
              {expiresAt && ` · expires ${formatDateTime(expiresAt)}`}
            </span>
          </div>
          <p class="address">
            <PathLabel text={url} />
            <CopyButton text={url} label="Copy the URL" isCompact />
          </p>
        </div>
        <div class="bar">
          <a class="button" href={hrefTo(['mocks', workspace, project, name])}>
            Open
          </a>
          {account.token.access === 'write' && (
            <>
              <button onClick={() => onUpload(branch)}>Upload</button>
              <ConfirmButton
                label="Delete"
                question={`Delete the branch ${name}?`}
                onConfirm={() => account.client.call('DELETE', branchRoute(branch)).then(onChange)}
              >
                Its URL stops answering, and its versions and records are gone for good.
              </ConfirmButton>
            </>
          )}
        </div>
      </div>
      <details onToggle={(event) => setShowsVersions(event.currentTarget.open)}>
        <summary>Versions</summary>
        {showsVersions && <Versions {...props} />}
      </details>
    </section>
  )
}
