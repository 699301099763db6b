/** What a server would set when a record is written: its times, its first status, and sums that no longer hold. */
import { canonical, objectOf, own, setOwn, type Json, type JsonObject } from '../core/json.js'
import { plainName, wordSet } from '../fake/words.js'
import type { FieldLayout } from '../generator/layout.js'
import { EARLY_STATES, eventOf, speaksOf } from '../generator/makers/agreements/events.js'
import type { Resource } from './resource.js'
import type { WriteInput } from './write-input.js'

const PAST_EVENT = /(?<!plann|promis|desir|preferr)(ed|paid|sent|read)(at|on|date|time|timestamp)?$/

/** `acceptedAt` is the time of something that has happened, and `endsAt` or `scheduledAt` is not. */
const isPastEvent = (name: string, { phase }: FieldLayout): boolean =>
  phase !== undefined && phase !== 'expires' && PAST_EVENT.test(plainName(name))

/** An optional `shippedAt`, which a new record does without. */
export const isYetToHappen = ({ fields }: Resource, name: string): boolean =>
  fields.get(name)?.phase !== undefined && eventOf(name) !== undefined

/** A status of "cancelled" gives `cancelledAt` its time, if it has none yet. */
function isAnnounced(name: string, record: JsonObject, written: JsonObject): boolean {
  const state = written.status ?? written.state
  if (typeof state !== 'string' || (own(record, name) ?? null) !== null) return false
  const event = eventOf(name)
  return event !== undefined && speaksOf(state, event)
}

/** Sets `updatedAt`, and on a new record `createdAt` and its like, unless the client did. */
export function stamp(
  resource: Resource,
  record: JsonObject,
  sent: WriteInput,
  now: number,
  isNew: boolean,
): JsonObject {
  const iso = new Date(now).toISOString()
  const isDue = (name: string, field: FieldLayout): boolean => {
    if (resource.isStamp(name) && (isNew || field.phase === 'updated')) return true
    if (field.phase === undefined || !sent.isServerSet(name)) return false
    if (isAnnounced(name, record, isNew ? record : sent.fields)) return true
    if (!isNew || field.phase === 'created') return isNew
    return (
      isPastEvent(name, field) && !Object.hasOwn(record, name) && (field.isRequired || !isYetToHappen(resource, name))
    )
  }
  const stamped = { ...record }
  for (const [name, field] of resource.fields) {
    if (Object.hasOwn(sent.fields, name) || !isDue(name, field)) continue
    const value = field.adopt(field.type === 'string' ? [iso, iso.slice(0, 10)] : [Math.floor(now / 1000)])
    if (value !== undefined) setOwn(stamped, name, value)
  }
  return stamped
}

function differs(before: JsonObject, after: JsonObject, name: string): boolean {
  const [was, is] = [own(before, name) ?? null, own(after, name) ?? null]
  return was !== is && canonical(was) !== canonical(is)
}

/** With their new values. One that was removed is null. */
export const changedFields = (before: JsonObject, after: JsonObject): JsonObject =>
  objectOf(
    Object.keys({ ...before, ...after })
      .filter((name) => differs(before, after, name))
      .map((name) => [name, own(after, name) ?? null]),
  )

/** The sums that the server sets, where a write has changed what they follow from. */
export function staleSums({ fields }: Resource, sent: WriteInput, before: JsonObject, after: JsonObject): string[] {
  const isChanged = (name: string): boolean => differs(before, after, name)
  const isStale = [...fields].some(([name, { isSummand }]) => isSummand && isChanged(name))
  return isStale
    ? [...fields]
        .filter(([name, { isSum }]) => isSum && sent.isServerSet(name) && !isChanged(name))
        .map(([name]) => name)
    : []
}

const EARNED =
  /^((comment|like|view|follower|member|review|rating|star|download|subscriber|watcher|fork|vote|share)s?|repl(y|ies))count$/
const FIRST_STATES = wordSet('active created placed submitted invited')

const NO_START = /cancel|fail|error|reject|delet|expire|inactive|disabled|unknown|unspecified/i

function firstStatus({ choices, default: usual }: FieldLayout): Json[] {
  const states = choices.filter((choice) => typeof choice === 'string').filter((state) => !NO_START.test(state))
  // Protocol buffers write `STATUS_PENDING`.
  const early = states.filter((state) =>
    [plainName(state), plainName(state).replace(/^.*(status|state)/, '')].some(
      (word) => EARLY_STATES.has(word) || FIRST_STATES.has(word),
    ),
  )
  return [...(usual === undefined ? [] : [usual]), ...early, ...states]
}

/** The values to try, for a field that is not left to chance. */
function blanksFor(name: string, field: FieldLayout): Json[] {
  const plain = plainName(name)
  if (field.phase === 'ended' || field.phase === 'updated' || isPastEvent(name, field)) return [null]
  if (EARNED.test(plain)) return [0]
  if (/^(average|avg)?rating(average|avg)?$/.test(plain)) return [null, 0]
  return /(status|^state)$/.test(plain) ? firstStatus(field) : []
}

/** What the server sets on a record that nothing has happened to yet: its first status, no comments, no time of completion. */
export function untouched({ fields }: Resource, sent: WriteInput): JsonObject {
  const blanks = [...fields].flatMap(([name, field]) => {
    const blank = sent.isServerSet(name) ? field.adopt(blanksFor(name, field)) : undefined
    return blank === undefined ? [] : [[name, blank] as const]
  })
  return Object.fromEntries(blanks)
}
