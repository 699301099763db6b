/** The journal, newest first, as it grows. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { shellQuote } from '../../../contract/curl.js'
import type { JournalEntry } from '../../../mock/sessions/journal.js'
import { useAction, type Loaded } from '../../hooks/load.js'
import { CheckField, SearchField } from '../../parts/fields.js'
import { Method, Path, Status } from '../../parts/labels.js'
import { useFirst } from '../../parts/more.js'
import { Await, Empty, Failure } from '../../parts/notices.js'
import { Split } from '../../parts/split.js'
import { clockText, counted, searchFor } from '../../parts/wording.js'
import type { MockView } from '../mock-view.js'
import { EntryPage, targetOf } from './entry.js'

const ROWS_AT_FIRST = 200

function Row({ entry, href, isChosen }: { entry: JournalEntry; href: string; isChosen: boolean }): VNode {
  const { method, status, time, source, violations } = entry
  const tone = violations.some(({ severity }) => severity === 'Error') ? 'bad' : 'warn'
  return (
    <a
      class={violations.length > 0 ? `item entry ${tone}` : 'item entry'}
      data-item
      href={href}
      aria-current={isChosen}
    >
      <Method name={method} /> <Path text={targetOf(entry)} /> <Status code={status} />{' '}
      <span class="sub">
        {clockText(time)}
        {source === 'stub' && ' · stub'}
        {violations.length > 0 && <b> · {counted(violations.length, tone === 'bad' ? 'violation' : 'warning')}</b>}
      </span>
    </a>
  )
}

function NoRequests({ view: { client, overview, href } }: { view: MockView }): VNode {
  const path = overview.operations.find((own) => own.method === 'GET' && !own.path.includes('{'))?.path ?? '/'
  const session = client.session && ` -H ${shellQuote(`Specimen-Session: ${client.session}`)}`
  return (
    <Empty title="No requests yet">
      <p>
        They appear here as they arrive. Point your app at the mock, <a href={href('operations')}>try an operation</a>,
        or run:
      </p>
      <code class="snippet">{`curl ${shellQuote(client.root + path)}${session}`}</code>
    </Empty>
  )
}

export function RequestsView({ view, journal }: { view: MockView; journal: Loaded<JournalEntry[]> }): VNode {
  const [search, setSearch] = useState('')
  const [isInvalidOnly, setInvalidOnly] = useState(false)
  const [held, setHeld] = useState<JournalEntry[]>()
  const clearing = useAction()
  const entries = held ?? journal.data ?? []
  const fits = searchFor(search)
  const matching = entries.filter(
    (entry) =>
      (!isInvalidOnly || entry.violations.length > 0) &&
      fits([entry.method, targetOf(entry), entry.status, entry.operationId, entry.source].join(' ')),
  )
  const [shown, more] = useFirst(matching.toReversed(), ROWS_AT_FIRST)
  const chosen = view.params.get('id') ?? undefined
  // Until one is chosen, the detail follows the newest.
  const current = chosen === undefined ? matching.at(-1) : entries.find(({ id }) => String(id) === chosen)
  if (entries.length === 0) return <Await loaded={journal}>{() => <NoRequests view={view} />}</Await>

  const clear = (): void =>
    clearing.run(async () => {
      await view.client.call('DELETE', 'requests')
      setHeld(undefined)
      journal.reload()
      location.hash = view.href('requests')
    })
  const tools = (
    <>
      <SearchField label="Filter requests" value={search} onChange={setSearch} />
      <div class="bar">
        <CheckField label="Invalid only" value={isInvalidOnly} onChange={setInvalidOnly} />
        <CheckField label="Pause" value={held !== undefined} onChange={(on) => setHeld(on ? entries : undefined)} />
        <span class="grow" />
        {view.mayWrite && <button onClick={clear}>Clear</button>}
      </div>
      <Failure error={clearing.error} />
    </>
  )
  const list = (
    <>
      {shown.map((entry) => (
        <Row
          key={entry.id}
          entry={entry}
          href={view.href('requests', { id: String(entry.id) })}
          isChosen={entry === current}
        />
      ))}
      {more}
      {shown.length === 0 && (
        <Empty title="No request matches">The filter hides {counted(entries.length, 'request')}.</Empty>
      )}
    </>
  )
  return (
    <Split name="Requests" tools={tools} list={list} chosen={chosen} listHref={view.href('requests')}>
      {current ? (
        <EntryPage key={current.id} view={view} entry={current} />
      ) : (
        chosen !== undefined && (
          <Empty title="This request is not in the journal">
            It was cleared, pushed out by newer ones, or belongs to another session.
          </Empty>
        )
      )}
    </Split>
  )
}
