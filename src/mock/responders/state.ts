/** Answers from the stored records. */
import { asText, own, type Json } from '../../core/json.js'
import { problemReply } from '../../core/reply.js'
import { REPEATABLE_NOW } from '../../fake/fake.js'
import type { Page, Wish } from '../../generator/run.js'
import type { Response } from '../../openapi/model.js'
import type { Binding } from '../../state/catalogue.js'
import { dataMedia, openSchema, schemaOf } from '../../state/described.js'
import { StateFailure } from '../../state/failure.js'
import type { Result, State } from '../../state/state.js'
import type { RecordStore } from '../../state/store.js'
import type { RoutedRequest } from '../call.js'
import type { Composed, Composer } from '../composer.js'
import { chooseFailure, type ChosenResponse } from '../negotiate.js'
import { headerText, itemRange } from '../render/headers.js'

const FAILURES = {
  404: ['NOT_FOUND', [404]],
  409: ['CONFLICT', [409]],
  422: ['UNPROCESSABLE_ENTITY', [422, 400]],
} as const

const isRead = (action: Binding['action']): boolean => action === 'read' || action === 'list'

function wishFor({ resource, action }: Binding, { media }: ChosenResponse, result: Result): Wish {
  if ('entries' in result) {
    const list = resource.viewOf(media?.schema, true)
    const index = list ? undefined : resource.indexOf(media?.schema)
    const shown =
      index?.form === 'map'
        ? Object.fromEntries(result.entries)
        : result.entries.map(([id, record]) => (list ? record : id))
    return { at: (list ?? index)?.at ?? [], values: [shown], page: result.page, exact: true }
  }
  const view = resource.recordView(media?.schema)
  const { id, record } = result
  if (!view) return { at: [], values: [record[resource.idField] ?? id] }
  // An acknowledgement such as `{ ok, id }` is no record, and keeps its optional fields.
  const known = [...view.fields.keys()].filter((name) => resource.fields.has(name) || Object.hasOwn(record, name))
  const value: Json = action === 'delete' ? { ...record, deleted: true } : record
  return {
    at: view.at,
    values: [view.isList ? [value] : value],
    exact: action !== 'delete' && known.length * 2 >= view.fields.size,
  }
}

function pageHeaders(
  { total = 0, offset = 0, length = 0, next, previous }: Page,
  { headers }: Response,
): Record<string, string> {
  const links = Object.entries({ next, prev: previous }).flatMap(([relation, page]) =>
    page?.url ? `<${page.url}>; rel="${relation}"` : [],
  )
  const hasRange = headers.some(({ name }) => name.toLowerCase() === 'content-range')
  return {
    'x-total-count': String(total),
    ...(links.length > 0 && { link: links.join(', ') }),
    ...(hasRange && { 'content-range': itemRange(offset, length, total) }),
  }
}

/** The path of a new record, by the route that reads it. */
function locationOf({ resource, operation, scope }: Binding, call: RoutedRequest, base: string, id: string): string {
  const reader = resource.group.members.find((member) => member.idParameter !== undefined)
  if (!reader) return `${base}${call.request.path.replace(/\/$/, '')}/${encodeURIComponent(id)}`
  const values = [...scope.slice(0, reader.scope.length).map((name) => call.pathValues.get(name) ?? ''), id]
  const depth = operation.path.split('/').length - 1
  const prefix = call.request.path.split('/').slice(0, -depth).join('/')
  return base + prefix + reader.operation.path.replace(/\{[^}]*\}/g, () => encodeURIComponent(values.shift() ?? 'json'))
}

/** The documented response, with what it lacks for showing records. */
function successFor({ action, resource, operation }: Binding, documented: ChosenResponse): ChosenResponse {
  // Some descriptions, the Petstore among them, document only how a write fails. It still has to succeed somehow.
  const isDocumented = documented.status < 400
  const status = isDocumented ? documented.status : action === 'create' ? 201 : action === 'delete' ? 204 : 200
  const response = isDocumented
    ? documented.response
    : { status: String(status), pointer: operation.pointer, headers: [], content: [] }
  const { media, type = 'application/json' } = isDocumented ? documented : {}
  if (media?.schema ?? (media ? dataMedia([media]) !== media : isDocumented && !isRead(action))) return documented
  const detail = action === 'list' ? undefined : resource.views.find(({ isList }) => !isList)?.source
  const schema = schemaOf(media) ?? detail ?? openSchema(response, action === 'list')
  return {
    status,
    response,
    type,
    media: { type, pointer: response.pointer, schema, examples: [], encoding: new Map() },
  }
}

/** A value as the client meant it, without its style. A long integer is exact only as it was written. */
function pathTexts({ pathValues, checked }: RoutedRequest): Map<string, string> {
  const meant = (name: string, written: string): string => {
    const value = own(checked.values.path, name)
    return typeof value === 'string' || Number.isSafeInteger(value) ? asText(value ?? '') : written
  }
  return new Map([...pathValues].map(([name, written]) => [name, meant(name, written)]))
}

/** `documented` is the response that the ordinary mock would give. */
export async function answerFromState(
  state: State,
  store: RecordStore,
  composer: Composer,
  binding: Binding,
  call: RoutedRequest,
  documented: ChosenResponse,
): Promise<Composed> {
  const choice = documented.media?.template === undefined ? successFor(binding, documented) : documented
  const { request, checked, preferences, operation } = call
  const pathValues = pathTexts(call)
  const { now, seed } = composer.data.settingsOf(call)
  const url = new URL(request.base)
  url.pathname = url.pathname.replace(/\/$/, '') + request.path
  url.search = request.query
  let result: Result
  try {
    result = await state.perform(store, {
      binding,
      checked,
      pathValues,
      url,
      items: preferences.items,
      now: now ?? (seed === undefined ? Date.now() : REPEATABLE_NOW),
    })
  } catch (error) {
    if (!(error instanceof StateFailure)) throw error
    const [code, statuses] = FAILURES[error.status]
    const failure = chooseFailure(operation, statuses)
    // A documented failure without a body would leave the developer guessing.
    if (failure?.media) return composer.compose(call, failure)
    return problemReply(code, error.message, { status: failure?.status })
  }

  const isNew = 'id' in result && result.isNew === true
  const upserted =
    binding.action === 'replace' && isNew && preferences.code === undefined
      ? operation.responses.find(({ status }) => status === '201')
      : undefined
  const chosen = upserted
    ? {
        ...choice,
        status: 201,
        response: upserted,
        media: upserted.content.find(({ type }) => type === choice.media?.type),
      }
    : choice
  const stored = {
    wish: wishFor(binding, chosen, result),
    seed: `${binding.resource.group.template} ${'id' in result ? result.id : ''}`,
    isRead: isRead(binding.action),
  }
  // These headers come from the records, and not from the description.
  const headers: Record<string, string> =
    'entries' in result
      ? pageHeaders(result.page, chosen.response)
      : isNew
        ? { location: headerText(locationOf(binding, call, request.base, result.id)) }
        : {}
  const replaced = [...Object.keys(headers), ...('entries' in result ? ['link'] : [])]
  const response = {
    ...chosen.response,
    headers: chosen.response.headers.filter(({ name }) => !replaced.includes(name.toLowerCase())),
  }
  const reply = await composer.compose(call, { ...chosen, response }, { stored })
  return { ...reply, headers: { ...reply.headers, ...headers } }
}
