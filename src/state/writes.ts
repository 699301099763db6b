/** Turns a request's body into the record to store. */
import { asObject, asText, canonical, own, setOwn, type Json, type JsonObject } from '../documents/json.js'
import { childPointer, valueAt } from '../documents/pointer.js'
import { plainName } from '../fake/words.js'
import type { FieldLayout } from '../generator/layout.js'
import { eventOf, speaksOf } from '../generator/makers/agreements/events.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Media } from '../openapi/model.js'
import type { CheckedRequest } from '../validation/check-request.js'
import { StateFailure } from './failure.js'
import { applyJsonPatch, mergePatch } from './patch.js'
import type { Resource } from './resource.js'

const HOLDERS = ['data', 'properties', 'details', 'config', 'settings'].map(fieldKey)

/** What a client sent, less what only the server may set. */
export class Sent {
  readonly fields: JsonObject
  private readonly writable?: ReadonlyMap<string, { default?: Json }>
  private readonly body: Json | undefined
  private readonly media?: Media

  constructor(
    private readonly resource: Resource,
    { values, media }: CheckedRequest,
  ) {
    this.body = values.body
    this.media = media
    const view = resource.viewOf(media?.schema, false, 'request')
    this.writable = view && view.fields.size > 0 ? view.fields : undefined
    // Some operations take the fields in the query, as the Petstore's `POST /pet/{petId}` does.
    const written =
      values.body === undefined
        ? Object.entries(values.query).filter(([name]) => resource.fields.has(name))
        : Object.entries(asObject(valueAt(values.body, childPointer('', ...(view?.at ?? [])))))
    const fields = written.filter(([name]) => !this.writable || !this.isServerSet(name))
    const holder = fields.length > 0 ? this.holderOf(fields.map(([name]) => name)) : undefined
    const isHeld = ([name]: [string, Json]): boolean => holder !== undefined && !resource.fields.has(name)
    const held = fields.filter(isHeld)
    this.fields = Object.fromEntries([
      ...fields.filter((field) => !isHeld(field)),
      ...(holder !== undefined && held.length > 0 ? [[holder, Object.fromEntries(held)] as const] : []),
    ])
  }

  /** What is written flat is sometimes read back one level down: under `attributes` as in JSON:API, or `{ ruleId, rule }`. */
  private holderOf(written: readonly string[]): string | undefined {
    const { fields, noun } = this.resource
    const isHolder = ([name, { type, members }]: [string, FieldLayout]): boolean =>
      type === 'object' &&
      !this.writable?.has(name) &&
      !written.includes(name) &&
      (name === 'attributes' ||
        ((HOLDERS.includes(fieldKey(name)) || noun.endsWith(fieldKey(name))) &&
          members.some((member) => written.includes(member) && !fields.has(member))))
    return [...fields].find(isHolder)?.[0]
  }

  /** The id in the body, also where the client may not choose it. */
  get id(): Json | undefined {
    return own(this.fields, this.resource.idField) ?? own(asObject(this.body), this.resource.idField)
  }

  isServerSet(name: string): boolean {
    if (this.writable) return this.resource.fields.has(name) && !this.writable.has(name)
    // With no schema for the body, whatever the client did not send is the server's to set.
    return !Object.hasOwn(this.fields, name)
  }

  /** The whole record, for a POST or a PUT. `previous` lends it what the server had set. */
  whole(previous: JsonObject = {}): JsonObject {
    const defaults = [...(this.writable ?? [])].flatMap(([name, field]) => {
      const value = field.default ?? this.resource.fields.get(name)?.default
      return value === undefined ? [] : [[name, value] as const]
    })
    const kept = Object.entries(previous).filter(([name]) => this.isServerSet(name) || isStamp(this.resource, name))
    return { ...Object.fromEntries([...defaults, ...kept]), ...this.fields }
  }

  /** The record after a PATCH. */
  applyTo(record: JsonObject): JsonObject {
    const { fields } = this.resource
    if (!Array.isArray(this.body)) {
      const isMergePatch = this.media?.type.includes('merge-patch') ?? false
      return mergePatch(record, this.fields, (name) => !isMergePatch && fields.get(name)?.adopt([null]) === null)
    }
    const patched = applyJsonPatch(record, this.body)
    // The schema of a JSON Patch says nothing of the values in it.
    for (const [name, value] of Object.entries(patched)) {
      const isChanged = asText(value) !== asText(own(record, name) ?? null)
      if (isChanged && fields.has(name) && fields.get(name)?.adopt([value]) === undefined)
        throw new StateFailure(422, `The patch gives "${name}" a value that its schema does not allow.`)
    }
    return patched
  }
}

const STAMP = /^(date)?(created|creation|updated|update|modified|lastmodified|lastupdated)(at|on|date|time|timestamp)?$/

const isStamp = ({ fields }: Resource, name: string): boolean =>
  fields.get(name)?.phase !== undefined && STAMP.test(fieldKey(name))

/** A status of "cancelled" gives `cancelledAt` its time, if it has none yet. */
function isAnnounced(name: string, record: JsonObject, sent: Sent): boolean {
  const state = sent.fields.status ?? sent.fields.state
  if (typeof state !== 'string' || !sent.isServerSet(name) || (own(record, name) ?? null) !== null) return false
  const event = eventOf(name)
  return event !== undefined && speaksOf(state, event)
}

/** Sets `updatedAt`, and on a new record `createdAt`, unless the client did. */
export function stamp(resource: Resource, record: JsonObject, sent: Sent, now: number, isNew: boolean): JsonObject {
  const iso = new Date(now).toISOString()
  const stamped = { ...record }
  for (const [name, { phase, type, adopt }] of resource.fields) {
    const isAutomatic = isStamp(resource, name) || (phase === 'created' && sent.isServerSet(name))
    const isDue =
      (isAutomatic && (isNew || phase === 'updated')) || (phase !== undefined && isAnnounced(name, record, sent))
    const value =
      isDue && !Object.hasOwn(sent.fields, name)
        ? adopt(type === 'string' ? [iso, iso.slice(0, 10)] : [Math.floor(now / 1000)])
        : undefined
    if (value !== undefined) setOwn(stamped, name, value)
  }
  return stamped
}

/** The sums that the server sets, where a write has changed what they follow from. */
export function staleSums({ fields }: Resource, sent: Sent, before: JsonObject, after: JsonObject): string[] {
  const isChanged = (name: string): boolean =>
    canonical(own(before, name) ?? null) !== canonical(own(after, name) ?? null)
  const isStale = [...fields].some(([name, { isSummand }]) => isSummand && isChanged(name))
  return isStale
    ? [...fields]
        .filter(([name, { isSum }]) => isSum && sent.isServerSet(name) && !isChanged(name))
        .map(([name]) => name)
    : []
}

const EARNED =
  /^((comment|like|view|follower|review|rating|star|download|subscriber|watcher|fork|vote|share)s?|repl(y|ies))count$/

/** What the server sets on a record that nothing has happened to yet: no comments, and no time of completion. */
export function untouched({ fields }: Resource, sent: Sent): JsonObject {
  const blanks = [...fields].flatMap(([name, { phase, adopt }]) => {
    const isLater = phase === 'ended' || phase === 'updated'
    const blank = isLater ? adopt([null]) : EARNED.test(plainName(name)) ? adopt([0]) : undefined
    return blank !== undefined && sent.isServerSet(name) ? [[name, blank] as const] : []
  })
  return Object.fromEntries(blanks)
}
