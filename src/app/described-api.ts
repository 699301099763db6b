/** Serves one of Specimen's own APIs from its description in `api/`, with the routing and validation that mocks use. */
import { fileURLToPath } from 'node:url'
import type { Json } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import { packageFile } from '../core/package-file.js'
import type { Reply } from '../core/reply.js'
import { headerValue, type HttpRequest } from '../core/request.js'
import { isError } from '../core/violation.js'
import { loadDocument } from '../documents/document.js'
import { createBlueprint, type Blueprint } from '../mock/blueprint.js'
import type { RoutedRequest } from '../mock/call.js'
import { inspect } from '../mock/inspect.js'
import { DEFAULT_MOCK_OPTIONS } from '../mock/options.js'
import { problemFor } from '../mock/responders/refuse-invalid.js'

/** By operationId. */
export type Actions<Context> = Record<string, (context: Context, call: RoutedRequest) => Reply | Promise<Reply>>

export const noContent = (): Reply => ({ status: 204, headers: {}, source: 'none' })

export class DescribedApi<Context> {
  private loading?: Promise<Blueprint>

  constructor(
    private readonly name: string,
    private readonly actions: Actions<Context>,
  ) {}

  /** Read on first use, since most runs never call it. */
  private get blueprint(): Promise<Blueprint> {
    const location = fileURLToPath(packageFile(`api/${this.name}.yaml`))
    return (this.loading ??= loadDocument({ location }).then((document) =>
      createBlueprint(document, DEFAULT_MOCK_OPTIONS),
    ))
  }

  async description(): Promise<Json> {
    return (await this.blueprint).api.document.data
  }

  async handle(request: HttpRequest, context: Context, limits: Limits): Promise<Reply> {
    const blueprint = await this.blueprint
    const type = headerValue(request.headers, 'content-type') ?? ''
    const body = blueprint.router.match(request.path).find(({ operation }) => operation.method === request.method)
      ?.operation.body
    // `curl -d` labels JSON as a form, and clients send `{}` where nothing is needed.
    const takesJsonOnly = body?.content.every((media) => media.type === 'application/json') && !type.includes('json')
    const tidied = !body
      ? { ...request, body: undefined }
      : takesJsonOnly
        ? { ...request, headers: { ...request.headers, 'content-type': 'application/json' } }
        : request
    const { call, refusal, violations } = await inspect(blueprint, tidied, {
      validateRequest: true,
      security: false,
      limits,
    })
    if (!call) return refusal
    if (violations.some(isError)) return problemFor(call)
    const action = this.actions[call.operation.id ?? '']
    if (!action) throw new Error(`api/${this.name}.yaml describes ${call.operation.id}, which has no action.`)
    const reply = await action(context, call)
    return { ...reply, headers: { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', ...reply.headers } }
  }
}
