/** The session's records, one table for each resource. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { asText, own, type Json, type JsonObject } from '../../core/json.js'
import type { Snapshot } from '../../state/snapshot.js'
import { Code } from '../components/code.js'
import { CopyButton } from '../components/copy-button.js'
import { ConfirmButton } from '../components/dialog.js'
import { SearchField, searchFilter } from '../components/fields.js'
import { formatCount } from '../components/format.js'
import { Await, Empty } from '../components/notices.js'
import { useShowMore } from '../components/show-more.js'
import { Split } from '../components/split.js'
import { useLoad } from '../hooks/load.js'
import type { MockView } from './mock-view.js'

const POLL_MS = 3000
const MAX_CELL_LENGTH = 200

function Cell({ value }: { value: Json | undefined }): VNode {
  const text = value === undefined ? '' : asText(value).slice(0, MAX_CELL_LENGTH)
  const kind = typeof value === 'number' ? 'numeric' : typeof value === 'string' ? '' : 'structured'
  return <td class={kind}>{text}</td>
}

function RecordRow({ record, columns, number }: { record: JsonObject; columns: string[]; number: number }): VNode {
  const [isOpen, setOpen] = useState(false)
  return (
    <>
      <tr>
        <td class="opener">
          <button
            class="disclosure"
            aria-label={`Record ${number}`}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          />
        </td>
        {columns.map((column) => (
          <Cell value={own(record, column)} />
        ))}
      </tr>
      {isOpen && (
        <tr>
          <td class="whole" colSpan={columns.length + 1}>
            <Code text={JSON.stringify(record)} label={`Record ${number} as JSON`} />
          </td>
        </tr>
      )}
    </>
  )
}

function Records({ name, records, search }: { name: string; records: JsonObject[]; search: string }): VNode {
  const fits = searchFilter(search)
  const matching = search === '' ? records : records.filter((record) => fits(JSON.stringify(Object.values(record))))
  const [shown, more] = useShowMore(matching)
  const columns = [...new Set(shown.flatMap((record) => Object.keys(record)))]
  if (records.length === 0) return <Empty title="No records">What a client creates here appears in this table.</Empty>
  if (shown.length === 0) return <Empty title="No record matches">Try fewer words, or another resource.</Empty>
  return (
    <>
      <div class="card scrolls" role="group" aria-label={`Records of ${name}`} tabIndex={0}>
        <table class="records">
          <thead>
            <tr>
              <td />
              {columns.map((column) => (
                <th class={shown.some((record) => typeof own(record, column) === 'number') ? 'numeric' : ''}>
                  {column}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((record, index) => (
              <RecordRow record={record} columns={columns} number={index + 1} />
            ))}
          </tbody>
        </table>
      </div>
      {more}
    </>
  )
}

export function DataView({ view: { client, overview, params, href, mayWrite } }: { view: MockView }): VNode {
  const snapshot = useLoad(() => client.get<Snapshot>('state'), [client], POLL_MS)
  const [search, setSearch] = useState('')
  const chosen = params.get('resource') ?? undefined
  const reset = mayWrite && (
    <ConfirmButton
      label="Reset"
      question="Reset this session?"
      onConfirm={() => client.call('POST', 'reset').then(snapshot.reload)}
    >
      Its records start over, and its stubs, journal and coverage are forgotten.
    </ConfirmButton>
  )

  function content({ resources }: Snapshot): VNode {
    const all = Object.entries(resources)
    const [name, records] = all.find(([candidate]) => candidate === chosen) ?? all[0] ?? []
    if (name === undefined || !records) {
      return (
        <Empty title={overview.stateful ? 'This API has no resources' : 'This mock keeps no records'}>
          {overview.stateful ? (
            <p>
              A resource is a collection such as <code>/pets</code> with items such as <code>{'/pets/{id}'}</code>.
            </p>
          ) : (
            <p>
              With <code>--stateful</code>, what a client creates can be fetched again, and shows here.
            </p>
          )}
          {reset}
        </Empty>
      )
    }
    const list = all.map(([resource, { length }]) => (
      <a class="item plain" data-item href={href('data', { resource })} aria-current={resource === name}>
        <span class="path">{resource}</span> <span class="count">{length}</span>
      </a>
    ))
    return (
      <Split
        name="Resources"
        tools={<h2 class="eyebrow">Resources</h2>}
        list={list}
        chosen={chosen}
        listHref={href('data')}
        isSlim
      >
        <div class="stack">
          <header class="bar">
            <h2 class="route">{name}</h2>
            <span class="muted grow">{formatCount(records.length, 'record')}</span>
            <SearchField label="Filter records" value={search} onChange={setSearch} />
            <CopyButton label="Copy as JSON" text={() => JSON.stringify(records, undefined, 2)} />
            {reset}
          </header>
          <Records key={name} name={name} records={records} search={search} />
        </div>
      </Split>
    )
  }
  return <Await loaded={snapshot}>{content}</Await>
}
