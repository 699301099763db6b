/** Requests that are a valid one with one rule broken. */
import { isObject, type Json } from '../../core/json.js'
import type { Limits } from '../../core/limits.js'
import { childPointer } from '../../core/pointer.js'
import { isError } from '../../core/violation.js'
import type { Blueprint } from '../../mock/blueprint.js'
import { isClientsOwn } from '../../mock/render/headers.js'
import { mediaFor, syntaxOf } from '../../openapi/media-types.js'
import type { Parameter } from '../../openapi/model.js'
import type { Schema } from '../../schema/schema.js'
import { placeholderFor } from '../credentials.js'
import { draftBody, encodeDraft, type DraftBody, type RequestDraft } from '../draft.js'
import { inspectWire } from '../sample-request.js'
import { mutationsOf, type MutationContext } from './mutations.js'

export interface InvalidRequest {
  name: string
  draft: RequestDraft
  /** A pointer to the part of the request that breaks the rule. */
  at: string
  /** Set for a body that frameworks refuse before the application sees it, so that only the status is judged. */
  isUnreadable?: boolean
}

type Fill = MutationContext['fill']

const FOREIGN_TYPE = 'application/x-undocumented'

function* withoutCredentials(draft: RequestDraft): Generator<InvalidRequest> {
  const { security } = draft.operation
  if (security.length === 0 || security.some(({ length }) => length === 0)) return
  const places = security.flat().map(placeholderFor)
  const isCredential = (location: string, name: string): boolean =>
    places.some((place) => place.in === location && place.name.toLowerCase() === name.toLowerCase())
  const hasCookie = places.some((place) => place.in === 'cookie')
  const headers = Object.entries(draft.headers).filter(
    ([name]) => !isCredential('header', name) && !(hasCookie && name === 'cookie'),
  )
  const parameters = new Map([...draft.parameters].filter(([parameter]) => !isCredential(parameter.in, parameter.name)))
  yield {
    name: 'no credentials',
    at: '/request',
    draft: { ...draft, parameters, credentials: [], headers: Object.fromEntries(headers) },
  }
}

function* withInvalidParameter(
  { generator: { schemas } }: Blueprint,
  draft: RequestDraft,
  parameter: Parameter,
  fill: Fill,
): Generator<InvalidRequest> {
  const { name, in: location } = parameter
  const key = location === 'header' ? name.toLowerCase() : name
  const isFixed =
    (location === 'header' && Object.hasOwn(draft.headers, key)) || draft.credentials.some((each) => each.name === key)
  if (isClientsOwn(parameter) || isFixed) return
  const broken = (path: string[], how: string, parameters: RequestDraft['parameters']): InvalidRequest => ({
    name: `${location} parameter ${[name, ...path].join('.')} ${how}`,
    at: childPointer('/request', location, name, ...path),
    draft: { ...draft, parameters },
  })
  if (parameter.required && location !== 'path')
    yield broken([], 'missing', new Map([...draft.parameters].filter(([other]) => other !== parameter)))
  if (!parameter.schema) return
  const schema = schemas.read(parameter.schema)
  const valid = draft.parameters.get(parameter) ?? fill(schema)
  for (const { path, how, value } of mutationsOf(schema, valid, { schemas, fill, isText: !parameter.media }))
    yield broken(path, how, new Map(draft.parameters).set(parameter, value))
}

function* withInvalidBody(blueprint: Blueprint, draft: RequestDraft, fill: Fill): Generator<InvalidRequest> {
  const { body, operation } = draft
  if (!body || !operation.body) return
  const { media, value: valid } = body
  const syntax = syntaxOf(body.type)
  const at = '/request/body'
  const unreadable = (name: string, change: Partial<DraftBody>): InvalidRequest => ({
    name,
    at,
    isUnreadable: true,
    draft: { ...draft, body: { ...body, ...change } },
  })
  if (operation.body.required) yield { name: 'body missing', at, draft: { ...draft, body: undefined } }
  if (syntax === 'json') yield unreadable('body that is not JSON', { body: Buffer.from('{"cut off":') })
  if (!mediaFor(operation.body.content, FOREIGN_TYPE))
    yield unreadable('body of an undocumented media type', { type: FOREIGN_TYPE })
  const isText = (syntax === 'form' || syntax === 'multipart') && isObject(valid)
  if (!media.schema || valid === undefined || (syntax !== 'json' && !isText)) return
  const { schemas } = blueprint.generator
  const sentAs = syntax === 'json' ? { ...media, type: body.type } : media
  for (const { path, how, value } of mutationsOf(schemas.read(media.schema), valid, { schemas, fill, isText })) {
    yield {
      name: `body ${path.length > 0 ? `property ${path.join('.')} ` : ''}${how}`,
      at: childPointer(at, ...path),
      draft: { ...draft, body: draftBody(blueprint, sentAs, value) },
    }
  }
}

/** Takes from each part of the request in turn, so that a limit on their number leaves no part out. */
export function* invalidRequests(
  blueprint: Blueprint,
  draft: RequestDraft,
  seed: string,
  limits: Limits,
): Generator<InvalidRequest> {
  const { generator, settings } = blueprint
  const lean = { ...settings.get(draft.operation), optionalsProbability: 0 }
  const fill = (schema: Schema): Json => {
    const [source = schema] = Object.keys(schema.raw).length === 0 ? (schema.allOf ?? []) : []
    return generator.produce({ schema: source, direction: 'request', settings: lean, limits, seed }).value
  }
  const parts = new Set([
    withoutCredentials(draft),
    withInvalidBody(blueprint, draft, fill),
    ...draft.operation.parameters.map((parameter) => withInvalidParameter(blueprint, draft, parameter, fill)),
  ])
  while (parts.size > 0) {
    for (const part of parts) {
      const next = part.next()
      if (next.done) parts.delete(part)
      else yield next.value
    }
  }
}

/** The rule that a request breaks, as the mock would put it, or else why the request is skipped. */
export async function brokenRule(
  blueprint: Blueprint,
  draft: RequestDraft,
  limits: Limits,
): Promise<{ rule: string } | { skipped: string }> {
  const { operation, violations } = await inspectWire(blueprint, encodeDraft(draft), limits)
  const [first, ...others] = violations.filter(isError)
  if (operation !== draft.operation) return { skipped: 'Not sent, since it would go to another route.' }
  if (!first) return { skipped: 'Not sent, since it was meant to be invalid and the description allows it.' }
  return others.some(({ location }) => location.join() !== first.location.join())
    ? { skipped: 'Not sent, since it would break rules in more than one place.' }
    : { rule: first.message }
}
