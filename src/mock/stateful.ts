/** Answers from the stored records. */
import type { Json } from '../documents/json.js'
import { REPEATABLE_NOW } from '../fake/fake.js'
import type { Page, Wish } from '../generator/run.js'
import type { Encoding } from '../openapi/model.js'
import type { Binding } from '../state/catalogue.js'
import { StateFailure } from '../state/failure.js'
import type { Result, State } from '../state/state.js'
import type { RecordStore } from '../state/store.js'
import { headerText } from './bodies/headers.js'
import type { Call, Composed, Composer } from './composer.js'
import { chooseFailure, type Choice } from './negotiate.js'
import { problemReply } from './reply.js'

const FAILURES = {
  404: ['NOT_FOUND', [404]],
  409: ['CONFLICT', [409]],
  422: ['UNPROCESSABLE_ENTITY', [422, 400]],
} as const

function wishFor({ resource, action }: Binding, { media }: Choice, result: Result): Wish {
  if ('entries' in result) {
    const values = [result.entries.map(([, record]) => record)]
    return { at: resource.viewOf(media?.schema, true)?.at ?? [], values, page: result.page, exact: true }
  }
  const view = resource.viewOf(media?.schema, false)
  const { id, record } = result
  if (!view) return { at: [], values: [record[resource.idField] ?? id] }
  // An acknowledgement such as `{ ok, id }` is no record, and keeps its optional fields.
  const known = [...view.fields.keys()].filter((name) => resource.fields.has(name) || Object.hasOwn(record, name))
  const value: Json = action === 'delete' ? { ...record, deleted: true } : record
  return { at: view.at, values: [value], exact: action !== 'delete' && known.length * 2 > view.fields.size }
}

function pageHeaders({ total = 0, next, previous }: Page): Record<string, string> {
  const links = Object.entries({ next, prev: previous }).flatMap(([relation, page]) =>
    page ? `<${page.url}>; rel="${relation}"` : [],
  )
  return { 'x-total-count': String(total), ...(links.length > 0 && { link: links.join(', ') }) }
}

/** The path of a new record, by the route that reads it. */
function locationOf({ resource, operation, scope }: Binding, call: Call, base: string, id: string): string {
  const reader = resource.group.members.find((member) => member.idParameter !== undefined)
  if (!reader) return `${base}${call.request.path.replace(/\/$/, '')}/${encodeURIComponent(id)}`
  const values = [...scope.slice(0, reader.scope.length).map((name) => call.pathValues.get(name) ?? ''), id]
  const depth = operation.path.split('/').length - 1
  const prefix = call.request.path.split('/').slice(0, -depth).join('/')
  return base + prefix + reader.operation.path.replace(/\{[^}]*\}/g, () => encodeURIComponent(values.shift() ?? 'json'))
}

/** Some descriptions, the Petstore among them, document only how a write fails. It still has to succeed somehow. */
function undocumentedSuccess({ action, resource, operation: { pointer } }: Binding): Choice {
  const view = action === 'delete' ? undefined : resource.views.find(({ isList }) => !isList)
  const status = action === 'create' ? 201 : view ? 200 : 204
  const media = view && {
    type: 'application/json',
    pointer,
    schema: view.source,
    examples: [],
    encoding: new Map<string, Encoding>(),
  }
  return {
    status,
    response: { status: String(status), pointer, headers: [], content: media ? [media] : [] },
    media,
    type: media?.type,
  }
}

/** `documented` is the response that the ordinary mock would give. */
export async function answerFromState(
  state: State,
  store: RecordStore,
  composer: Composer,
  binding: Binding,
  call: Call,
  documented: Choice,
): Promise<Composed> {
  const choice = documented.status < 400 ? documented : undocumentedSuccess(binding)
  const { request, checked, pathValues, preferences, operation } = call
  const { now, seed } = composer.settingsOf(call)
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
  }
  const reply = await composer.compose(call, chosen, { stored })
  if ('entries' in result) {
    delete reply.headers.link
    Object.assign(reply.headers, pageHeaders(result.page))
  } else if (isNew) reply.headers.location = headerText(locationOf(binding, call, request.base, result.id))
  return reply
}
