/** Objects: the members that the schema asks for, all about one subject. */
import { getOrCreate } from '../../core/get-or-create.js'
import { setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { Subject } from '../../fake/meanings/subject.js'
import { capitalise, plainName, slugify } from '../../fake/words.js'
import type { Planner, FieldContext } from '../planner.js'
import type { Maker, Run, Wish } from '../run.js'
import type { Shape } from '../shape.js'
import { compileAgreements } from './agreements/agreements.js'
import { compileSpoiler } from './avoid-match.js'
import { payloadOf } from './envelope.js'
import { compileExtras } from './extras.js'
import { membersOf, ownersOf, type Member } from './members.js'
import { isIdName } from './number.js'
import { compilePlaceholders } from './placeholders.js'
import { compilePresence } from './presence.js'
import { compilePagingWishes, shareWish, type AddPagingWishes } from './wishes.js'

const isTitle = ({ name, meaning, plan }: Member): boolean =>
  plan.type === 'string' && /^(name|title|subject|headline|displayname)$/.test(plainName(name)) && meaning !== undefined

const isNaming = (member: Member): boolean =>
  isIdName(member.name) || isTitle(member) || /^(fullName|firstName|lastName|username)$/.test(member.meaning ?? '')

/** Tells the subject of a value, so that the other fields can agree with it. */
function teach(subject: Subject, member: Member, value: Json | undefined): void {
  if (typeof value !== 'string' && typeof value !== 'number') return
  const { name, meaning, phase } = member
  const text = String(value)
  if (isTitle(member)) subject.title ??= text
  if (isIdName(name)) subject.id ??= text
  else if (phase) {
    const moment = typeof value === 'number' ? value * (value < 1e11 ? 1000 : 1) : Date.parse(text)
    if (Math.abs(moment) < 2e14) subject.timeline.learn(phase, moment)
  } else if (meaning === 'firstName') subject.learnName(text, undefined)
  else if (meaning === 'lastName') subject.learnName(undefined, text)
  else if (meaning === 'fullName') {
    const words = text.trim().split(/\s+/)
    subject.learnName(words[0], words.length > 1 ? words.at(-1) : undefined)
  } else if (meaning === 'email' || meaning === 'username') {
    const [first, last] = /^([a-z]+)[._]([a-z]+)(@|$)/i.exec(text)?.slice(1, 3).map(capitalise) ?? []
    subject.learnName(first, last)
    if (meaning === 'username' && slugify(text))
      subject.remember('handle', () => slugify(text.replace(/[._]/g, ' ')).replaceAll('-', '.'))
  }
}

/** Of several tags for one schema, the one that was asked for. A stored record keeps whatever it has. */
function tagWish({ tag = [] }: Member, wish: Wish | undefined, run: Run): Wish {
  const kept = wish?.values?.filter(
    (value) => typeof value === 'string' && (wish.exact === true || tag.includes(value)),
  )
  return { values: [...(kept ?? []), ...(run.documented ? tag : run.random.shuffle(tag))] }
}

export function compileObject(planner: Planner, shape: Shape, site: FieldContext): Maker {
  const members = membersOf(planner, shape, site)
  const presence = compilePresence(planner, shape, members)
  const addExtras = compileExtras(planner, shape, site)
  const spoil = shape.exclusions.length > 0 ? compileSpoiler(planner, shape, members) : undefined
  const agree = compileAgreements(planner, members)
  const payload = payloadOf(members, site.owners[0])
  const tagged = members.filter(({ tag }) => tag)
  const fillPlaceholders = compilePlaceholders(planner, shape, members)
  const containers = members.filter(({ plan }) => plan.isContainer).length
  const [noun] = ownersOf(shape, site)
  // Names come before logins and emails, which say less about a name than it does itself.
  const rank = (member: Member): number => (member.meaning === 'email' || member.meaning === 'username' ? 1 : 0)
  const telling = members
    .filter((member) => isNaming(member) || (member.phase ?? member.meaning === 'email'))
    .sort((a, b) => rank(a) - rank(b))
  const hasLinks = members.some(({ meaning }) => /^(slug|machineName|url|website|resourcePath)$/.test(meaning ?? ''))
  const isDictated = ({ plan }: Member): boolean =>
    plan.shape.parts.some(({ raw }) => Object.keys(raw).some((key) => /faker|chance|^enum$/.test(key)))
  /** These are made first, because others follow them. */
  const leading = telling.filter(
    (member) => (hasLinks && (isTitle(member) || isIdName(member.name))) || isDictated(member),
  )
  const pagings = new Map<Member | undefined, AddPagingWishes>()
  const pagingAround = (list: Member | undefined): AddPagingWishes =>
    getOrCreate(pagings, list, () => compilePagingWishes(members, list))

  return (run, _parent, wish, attempt) => {
    const subject = run.newSubject()
    subject.noun = noun
    const about = ({ role }: Member): Subject => (role === undefined ? subject : subject.counterpart(role))
    let wishes = wish && shareWish(members, payload, wish, run)
    for (const member of tagged) (wishes ??= new Map()).set(member, tagWish(member, wishes?.get(member), run))
    const present = presence(run, wishes, wish?.exact === true && !wish.at?.length, attempt)
    const room = (run.room - present.length) / Math.max(1, containers)
    const payloadRoom = run.room - present.length
    run.depth++

    const draw = (member: Member): Json | undefined => {
      run.room = member === payload ? payloadRoom : room > 0 ? room : Math.max(run.room, 1e-6) / (containers + 1)
      const { values, characters } = run
      const value = member.plan.drawAt(member.name, run, about(member), wishes?.get(member))
      run.characters += member.name.length
      if (!run.careful || run.satisfied || member.required) return value
      Object.assign(run, { values, characters })
      return undefined
    }

    if (wishes ?? run.documented)
      for (const member of telling) teach(about(member), member, member.plan.foresee(run, wishes?.get(member)))
    let early: Map<Member, Json | undefined> | undefined
    for (const member of leading) {
      if (!present.includes(member)) continue
      const value = draw(member)
      teach(about(member), member, value)
      ;(early ??= new Map()).set(member, value)
    }
    if (wish?.page && wishes) {
      const list = present.find((member) => wishes?.get(member)?.page)
      if (list) (early ??= new Map()).set(list, draw(list))
      const length = wish.page.listed ?? (list && (list === payload || wish.at) ? run.listLength : undefined)
      if (length !== undefined) pagingAround(list)(wishes, wish.page, length)
    }

    const object: JsonObject = {}
    for (const member of present) {
      if (isUnwanted(member, wishes?.get(member))) continue
      const value = early?.has(member) ? early.get(member) : draw(member)
      if (value !== undefined) setOwn(object, member.name, value)
    }
    addExtras?.(object, run, wish, attempt)
    if (attempt < 3) {
      agree?.(object, run, wishes, wish?.filters)
      fillPlaceholders?.(object, run)
    }
    if (run.careful && attempt > 0) spoil?.(object, run, attempt)
    return object
  }
}

/** An optional field that should be empty and cannot be null, such as the link to a page that does not exist. */
function isUnwanted({ required, plan }: Member, wish: Wish | undefined): boolean {
  return wish?.values?.[0] === null && !required && !plan.accepts(null)
}
