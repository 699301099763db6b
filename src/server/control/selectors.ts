/** Reads what stubs and the journal's filters select. A slip there must not quietly select nothing, or everything. */
import { didYouMean } from '../../documents/diagnostic.js'
import { misspeltName } from '../../documents/misspelling.js'
import type { Blueprint } from '../../mock/blueprint.js'
import type { Call } from '../../mock/call.js'
import { Refusal } from '../../mock/reply.js'
import type { JournalEntry, JournalFilter } from '../../mock/sessions/journal.js'
import type { Stub } from '../../mock/stubs.js'
import { isColonParameter } from '../../openapi/paths.js'

const refusal = (detail: string): Refusal => new Refusal('UNPROCESSABLE_ENTITY', detail)

/** Writes the segments `:id` and `*` as parameters, unless the description has that very segment. */
function asTemplate(path: string, { router }: Blueprint): string {
  const described = router.match(path)[0]?.operation.path.split('/') ?? []
  const rewrite = (segment: string): string => {
    if (described.includes(segment)) return segment
    if (/^(\*\*|\.[*+]|\(\.[*+]\))$/.test(segment))
      throw refusal(`A path cannot have "${segment}". Write {name} or * for each segment, or leave the path out.`)
    return segment === '*' ? '{any}' : isColonParameter(segment) ? `{${segment.slice(1)}}` : segment
  }
  return path.split('/').map(rewrite).join('/')
}

export function stubOf(call: Call, blueprint: Blueprint): Stub {
  const stub = call.checked.values.body as unknown as Stub
  const { when } = stub
  return when?.path === undefined ? stub : { ...stub, when: { ...when, path: asTemplate(when.path, blueprint) } }
}

export function filterOf(
  { request, operation, checked }: Call,
  blueprint: Blueprint,
  entries: JournalEntry[],
): JournalFilter {
  const names = operation.parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name)
  // A name that is like no filter may be there to get past a cache.
  for (const written of new URLSearchParams(request.query).keys()) {
    if (written === 'session') throw refusal('There is no filter "session". Send the header Specimen-Session.')
    const meant = misspeltName(written, names)
    if (meant) throw refusal(`There is no filter "${written}". Did you mean "${meant}"?`)
  }
  const filter: JournalFilter = checked.values.query
  const { operationId, path } = filter
  const ids = blueprint.api.operations.flatMap(({ id }) => id ?? [])
  // The journal outlives a reload that renames an operation.
  if (
    operationId !== undefined &&
    !ids.includes(operationId) &&
    !entries.some((entry) => entry.operationId === operationId)
  )
    throw refusal(
      `No operation has the operationId "${operationId}". ${didYouMean(operationId, ids, 'Filter by method and path where it has none.')}`,
    )
  if (path === undefined || entries.some((entry) => entry.path === path)) return filter
  if (!/^\/[^?]*$/.test(path)) throw refusal('The filter "path" must start with a slash, and have no query.')
  return { ...filter, path: asTemplate(path, blueprint) }
}
