/** Shares out what is wished of an object among its members. */
import { asText, isObject, objectOf, own, type Json } from '../../core/json.js'
import type { Page, Run, Wish } from '../run.js'
import {
  describesPage,
  envelopeFactOf,
  isAboutThePage,
  isCart,
  pagingFactOf,
  pagingValues,
  type PagingFact,
} from './envelope.js'
import { failureWish } from './failure.js'
import type { Member } from './members.js'

/** Where a record keeps what identifies it, surest first. */
const IDENTIFYING = ['id', 'uuid', 'uid', 'slug', 'username', 'login', 'key', 'code', 'number', 'name']

function identityHolder(
  members: readonly Member[],
  { value, names }: NonNullable<Wish['identity']>,
): Member | undefined {
  const synonyms = names.includes('username') ? ['login', 'handle'] : []
  for (const key of [...names.slice(0, 1), ...synonyms, ...names.slice(1), ...IDENTIFYING]) {
    const holder = members.find(
      (member) => member.key === key && !member.plan.isContainer && member.plan.adopt([value]) !== undefined,
    )
    // "42" is nobody's name.
    if (holder && (key !== 'name' || names.includes(key) || !/^\d+$/.test(asText(value)))) return holder
  }
  return undefined
}

/** `/users/42/orders` also speaks of an order's `user`, and so does a `userId` that was sent without one. */
function referenceTo({ name, key }: Member, { fields, filters, values, exact }: Wish): Json | undefined {
  const named = (fields?.get(`${key}id`) ?? filters?.get(`${key}id`))?.[0]
  const sent = values?.[0]
  if (named !== undefined || exact === true || !isObject(sent) || Object.hasOwn(sent, name)) return named
  return [`${name}Id`, `${name}_id`].map((id) => own(sent, id)).find((id) => id !== undefined && typeof id !== 'object')
}

/** The `user` in the answer to a sign-in is the one who signed in. */
function signedIn({ name, key }: Member, { values, exact }: Wish): Json | undefined {
  const sent = values?.[0]
  if (exact === true || !/^(user|account|profile)$/.test(key) || !isObject(sent)) return undefined
  if (!Object.hasOwn(sent, 'password') || Object.hasOwn(sent, name)) return undefined
  return objectOf(Object.entries(sent).filter(([field]) => /^(email|user_?name|login)$/i.test(field)))
}

function memberWish(member: Member, wish: Wish, run: Run, isEnvelope: boolean): Wish | undefined {
  const { name, key, plan } = member
  const choices = isEnvelope ? undefined : wish.filters?.get(key)
  const named = wish.fields?.get(key) ?? (choices && run.random.shuffle(choices))
  if (named)
    return plan.type === 'object' && named[0] !== undefined
      ? { identity: { value: named[0], names: [] } }
      : { values: named }
  const reference = plan.type === 'object' ? referenceTo(member, wish) : undefined
  if (reference !== undefined) return { identity: { value: reference, names: ['id'] } }
  const user = plan.type === 'object' ? signedIn(member, wish) : undefined
  if (user !== undefined) return { values: [user] }
  const failed = wish.failure && !plan.isContainer ? failureWish(member, wish.failure, run) : undefined
  const [sent] = wish.values ?? []
  const value: Json | undefined = isObject(sent) ? own(sent, name) : undefined
  if (failed ?? value === undefined) return failed ?? (wish.failure && failureWish(member, wish.failure, run))
  return { values: [value ?? null], failure: wish.failure, exact: wish.exact }
}

/** What to pass on to the payload of an envelope. */
function payloadWish(
  payload: Member,
  wish: Wish,
  ownWish: Wish | undefined,
  members: readonly Member[],
  isIdentified: boolean,
): Wish {
  const [sent] = wish.values ?? []
  const isForEnvelope =
    isObject(sent) &&
    members.some(
      (member) =>
        member.plan.isContainer &&
        Object.hasOwn(sent, member.name) &&
        (member === payload || !pagingFactOf(member.name)),
    )
  const values =
    ownWish?.values ?? (isForEnvelope || (payload.plan.type === 'array' && isIdentified) ? undefined : wish.values)
  return { ...wish, values, identity: isIdentified ? undefined : wish.identity }
}

export function shareWish(
  members: readonly Member[],
  payload: Member | undefined,
  wish: Wish,
  run: Run,
): Map<Member, Wish> {
  const wishes = new Map<Member, Wish>()
  const [step, ...rest] = wish.at ?? []
  if (step !== undefined)
    return new Map(
      members
        .filter(({ name }) => name === step)
        .map((member) => [member, { ...wish, at: rest, page: wish.page ?? {} }]),
    )
  const wrapped = wish.page && !wish.failure && !wish.at && wish.page.listed === undefined ? payload : undefined
  if (wish.values ?? wish.fields ?? wish.filters ?? wish.failure) {
    for (const member of members) {
      const own = memberWish(member, wish, run, wrapped !== undefined)
      if (own) wishes.set(member, own)
    }
  }
  // A scalar where an object is expected, such as a tag sent by its name, says which object it is.
  const [sent] = wish.values ?? []
  const identity =
    wish.identity ?? (sent === undefined || typeof sent === 'object' ? undefined : { value: sent, names: [] })
  const holder =
    identity && identityHolder(wrapped ? members.filter(({ key }) => identity.names.includes(key)) : members, identity)
  if (holder) wishes.set(holder, { values: [identity.value] })
  // An answer that has its payload has no errors.
  for (const member of wrapped ? members.filter(({ key }) => key === 'error') : [])
    wishes.set(member, { values: [member.plan.type === 'array' ? [] : null] })
  if (wrapped) wishes.set(wrapped, payloadWish(wrapped, wish, wishes.get(wrapped), members, holder !== undefined))
  else if (wish.page?.length !== undefined) {
    const list = members.find(({ plan }) => plan.type === 'array')
    if (list) wishes.set(list, { ...wishes.get(list), page: wish.page })
  }
  return wishes
}

export type AddPagingWishes = (wishes: Map<Member, Wish>, page: Page, length: number) => void

/** Once the list is made, the members around it can agree with it. */
export function compilePagingWishes(all: readonly Member[], list: Member | undefined): AddPagingWishes {
  const members = all.filter((member) => member !== list)
  const hasTotal = members.some(({ name }) => pagingFactOf(name) === 'total')
  const isBill = isCart(all) || members.some(({ key }) => key === 'subtotal')
  const isPage = describesPage(members)
  function factOf(member: Member, isPaged: boolean): PagingFact | undefined {
    const fact = envelopeFactOf(member, isPaged)
    if (fact === 'total' && isBill) return undefined
    // Without a total beside it, a `count` is the total.
    return fact === 'count' && !hasTotal ? 'total' : fact
  }
  const holders = members.filter(isAboutThePage)
  const fields = members
    .filter((member) => !holders.includes(member))
    .map((member) => ({ member, ifPaged: factOf(member, true), otherwise: factOf(member, false) }))

  return (wishes, page, length) => {
    const isPaged = isPage || page.listed !== undefined || page.total !== undefined
    for (const member of holders) wishes.set(member, { page: { ...page, length: undefined, listed: length } })
    for (const { member, ifPaged, otherwise } of fields) {
      const fact = isPaged && !wishes.has(member) ? ifPaged : otherwise
      const values = fact && pagingValues(fact, member, page, length)
      if (values) wishes.set(member, { values })
    }
  }
}
