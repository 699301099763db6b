/** Which operations and statuses have been exercised, and what is wrong in the document. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { Coverage } from '../../mock/sessions/coverage.js'
import { describe } from '../../openapi/model.js'
import { useLoad } from '../hooks/load.js'
import { SearchField, SelectField } from '../parts/fields.js'
import { Icon } from '../parts/icon.js'
import { Method, Path } from '../parts/labels.js'
import { useFirst } from '../parts/more.js'
import { Await, Empty, Warnings } from '../parts/notices.js'
import { counted, searchFor } from '../parts/wording.js'
import type { MockView } from './mock-view.js'

type Route = Coverage['routes'][number]

const POLL_MS = 2000
const ROWS_AT_FIRST = 100
const WARNINGS_AT_FIRST = 5

const FILTERS: Record<string, (route: Route) => boolean> = {
  'All operations': () => true,
  Called: ({ requests }) => requests > 0,
  'Never called': ({ requests }) => requests === 0,
  'With a status not seen': ({ statuses }) => Object.values(statuses).includes(0),
}

function Share({ name, share: { covered, total, percent } }: { name: string; share: Coverage['operations'] }): VNode {
  return (
    <div class="card figure" role="group" aria-label={name}>
      <p class="muted">{name}</p>
      <p>
        <b>{percent}%</b>{' '}
        <span class="muted">
          {covered.toLocaleString('en')} of {total.toLocaleString('en')}
        </span>
      </p>
      <progress value={percent} max={100} aria-hidden="true" />
    </div>
  )
}

function Seen({ status, times }: { status: string; times: number }): VNode {
  return (
    <span class={times > 0 ? 'tag status good' : 'tag status missing'} title={counted(times, 'request')}>
      {times > 0 && <Icon name="check" />}
      {status === '0' ? 'none' : status}
      <span class="unseen">{times > 0 ? ' seen' : ' not seen'}</span>
    </span>
  )
}

function Routes({ view, routes }: { view: MockView; routes: Route[] }): VNode {
  const [search, setSearch] = useState('')
  const [filter, setFilter] = useState('All operations')
  const fits = searchFor(search)
  const matching = routes.filter(
    (route) => FILTERS[filter]?.(route) && fits(`${describe(route)} ${route.operationId ?? ''}`),
  )
  const [shown, more] = useFirst(matching, ROWS_AT_FIRST)
  return (
    <section class="stack tight" aria-label="By operation">
      <div class="bar inline-labels">
        <h3 class="grow">By operation</h3>
        <SelectField label="Show" value={filter} options={Object.keys(FILTERS)} onChange={setFilter} />
        <SearchField label="Search operations" value={search} onChange={setSearch} />
      </div>
      {shown.length === 0 ? (
        <Empty title="No operation matches" />
      ) : (
        <ul class="card rows">
          {shown.map((route) => (
            <li class="covered">
              <a href={view.href('operations', { operation: describe(route) })}>
                <Method name={route.method} /> <Path text={route.path} />
              </a>
              <span class="bar">
                {Object.entries(route.statuses).map(([status, times]) => (
                  <Seen status={status} times={times} />
                ))}
              </span>
              <span class="muted">{route.requests > 0 && counted(route.requests, 'request')}</span>
            </li>
          ))}
        </ul>
      )}
      {more}
    </section>
  )
}

export function CoverageView({ view }: { view: MockView }): VNode {
  const { client, overview } = view
  const coverage = useLoad(() => client.get<Coverage>('coverage'), [client], POLL_MS)
  const [warnings, moreWarnings] = useFirst(overview.warnings, WARNINGS_AT_FIRST)
  return (
    <Await loaded={coverage}>
      {({ operations, responses, routes }) => (
        <div class="page stack loose">
          <header>
            <h2>Coverage</h2>
            <p class="muted">What this session has exercised since its last reset.</p>
          </header>
          <div class="figures">
            <Share name="Operations called" share={operations} />
            <Share name="Responses seen" share={responses} />
            <div class="card figure">
              <p class="muted">Warnings in the document</p>
              <p>
                <b>{overview.warnings.length}</b>
              </p>
            </div>
          </div>
          {warnings.length > 0 && (
            <section class="stack tight">
              <h3>Warnings</h3>
              <Warnings warnings={warnings} />
              {moreWarnings}
            </section>
          )}
          <Routes view={view} routes={routes} />
        </div>
      )}
    </Await>
  )
}
