/** The operations, by tag, beside the one that is chosen. */
import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { OperationSummary } from '../../../app/control/shapes.js'
import { describe } from '../../../openapi/model.js'
import { SearchField } from '../../parts/fields.js'
import { Method, Path } from '../../parts/labels.js'
import { useFirst } from '../../parts/more.js'
import { Empty } from '../../parts/notices.js'
import { Split } from '../../parts/split.js'
import { counted, searchFor } from '../../parts/wording.js'
import type { MockView } from '../mock-view.js'
import { OperationPage } from './operation.js'

/** With more than these, the groups start closed. */
const MOST_OPEN = 100
const ROWS_AT_FIRST = 200

function byTag(operations: OperationSummary[]): [string, OperationSummary[]][] {
  const groups = new Map<string, OperationSummary[]>()
  for (const operation of operations) {
    for (const tag of operation.tags.length > 0 ? new Set(operation.tags) : ['']) {
      if (!groups.has(tag)) groups.set(tag, [])
      groups.get(tag)?.push(operation)
    }
  }
  return [...groups].sort(([a], [b]) => Number(a === '') - Number(b === ''))
}

interface GroupProps {
  view: MockView
  name: string
  operations: OperationSummary[]
  chosen?: string
  startsOpen: boolean
}

function Group({ view, name, operations, chosen, startsOpen }: GroupProps): VNode {
  const [choice, setChoice] = useState<boolean>()
  const isOpen = choice ?? (startsOpen || operations.some((operation) => describe(operation) === chosen))
  const [shown, more] = useFirst(isOpen ? operations : [], ROWS_AT_FIRST)
  return (
    <div class="group">
      <button class="disclosure" data-item aria-expanded={isOpen} onClick={() => setChoice(!isOpen)}>
        <span>{name}</span> <span class="count">{operations.length}</span>
      </button>
      {shown.map((operation) => (
        <a
          class={operation.deprecated ? 'item deprecated' : 'item'}
          data-item
          href={view.href('operations', { operation: describe(operation) })}
          aria-current={describe(operation) === chosen}
        >
          <Method name={operation.method} /> <Path text={operation.path} />{' '}
          {operation.summary && <span class="sub">{operation.summary}</span>}
        </a>
      ))}
      {more}
    </div>
  )
}

function Introduction({ view: { overview, href } }: { view: MockView }): VNode {
  const { title, description, operations, warnings, stateful } = overview
  return (
    <Empty title={title}>
      {description && <p class="prose brief">{description}</p>}
      <p class="bar">
        <span class="tag">{counted(operations.length, 'operation')}</span>
        {stateful && <span class="tag">stateful</span>}
        {warnings.length > 0 && (
          <a class="tag warn" href={href('coverage')}>
            {counted(warnings.length, 'warning')}
          </a>
        )}
      </p>
      <p>Choose an operation to read it and try it.</p>
      <p>
        <kbd>/</kbd> searches, and <kbd>↑</kbd> <kbd>↓</kbd> move in the list.
      </p>
    </Empty>
  )
}

export function OperationsView({ view }: { view: MockView }): VNode {
  const { operations, hash } = view.overview
  const [search, setSearch] = useState('')
  const chosen = view.params.get('operation') ?? undefined
  const groups = useMemo(() => {
    const fits = searchFor(search)
    return byTag(
      operations.filter(({ method, path, operationId, summary, tags }) =>
        fits([method, path, operationId, summary, ...tags].join(' ')),
      ),
    )
  }, [operations, search])
  const isFew = groups.length === 1 || groups.reduce((sum, [, own]) => sum + own.length, 0) <= MOST_OPEN
  const list = groups.map(([tag, own], index) => (
    <Group
      key={`${search} ${tag}`}
      view={view}
      name={tag || (groups.length > 1 ? 'Other' : 'Operations')}
      operations={own}
      chosen={chosen}
      startsOpen={isFew || (search !== '' && index === 0)}
    />
  ))
  return (
    <Split
      name="Operations"
      tools={<SearchField label="Search operations" value={search} onChange={setSearch} />}
      list={
        list.length > 0 ? list : <Empty title="No operation matches">Try fewer words, or a part of the path.</Empty>
      }
      chosen={chosen}
      listHref={view.href('operations')}
    >
      {chosen === undefined ? (
        <Introduction view={view} />
      ) : (
        <OperationPage key={`${hash} ${view.client.session} ${chosen}`} view={view} name={chosen} />
      )}
    </Split>
  )
}
