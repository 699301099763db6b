/** What a record repeats of those that it points at: `categoryName` beside `categoryId`, or the price on a line. */
import { asText, isObject, own, setOwn, type Json, type JsonObject } from '../core/json.js'
import { plainName } from '../fake/words.js'
import type { Layout } from '../generator/layout.js'
import type { Link } from './links.js'

type Holder = Pick<Layout, 'fields' | 'addUp'> & { idField?: string }
type IsFree = (field: string) => boolean

/** The record that a link's value names. */
export type Lookup = (link: Link, value: Json) => JsonObject | undefined

interface Copy {
  link: Link
  field: string
  /** Absent for a field that holds the whole record. */
  from?: string
  isOnLine?: boolean
}

/** What a line has of its product under the product's own names, and the other names that the product may use. */
const ON_A_LINE = new Map([
  ['name', ['title']],
  ['title', ['name']],
  ['sku', []],
  ['price', ['unitprice']],
  ['unitprice', ['price']],
  ['unitamount', ['price']],
])

function copiesThrough(link: Link, { fields, idField }: Holder, isLine: boolean): Copy[] {
  const stem = plainName(link.field).replace(/(uu)?id$/, '')
  const theirs = new Map([...link.target.fields].map(([name, { type }]) => [plainName(name), { name, type }]))
  const isProduct = isLine && stem !== 'parent' && (theirs.has('price') || theirs.has('unitprice'))
  return [...fields].flatMap(([field, { type }]): Copy | [] => {
    const plain = plainName(field)
    if (field === idField || field === link.field) return []
    if (plain === stem && type === 'object') return { link, field }
    const isOnLine = isProduct && ON_A_LINE.has(plain)
    const names = isOnLine
      ? [plain, ...(ON_A_LINE.get(plain) ?? [])]
      : plain.startsWith(stem) && !plain.endsWith('id')
        ? [plain.slice(stem.length), plain]
        : []
    // A whole price is in cents, and another is not.
    const from = names.map((name) => theirs.get(name)).find((source) => source?.type === type)
    return from ? { link, field, from: from.name, isOnLine } : []
  })
}

/** The copies in one kind of object: a resource's records, or the items of one of their lists. */
export class Copies {
  private readonly copies: Copy[]

  constructor(
    private readonly holder: Holder,
    links: readonly Link[],
    isLine: boolean,
    /** By the name of the list. */
    private readonly ofItems: ReadonlyMap<string, Copies> = new Map(),
  ) {
    this.copies = links.flatMap((link) => (link.to === undefined ? [] : copiesThrough(link, holder, isLine)))
  }

  get isEmpty(): boolean {
    return this.copies.length === 0 && [...this.ofItems.values()].every(({ isEmpty }) => isEmpty)
  }

  /** Whether a field holds whole records, itself or in its items. */
  embedsIn(name: string): boolean {
    const copies = this.ofItems.get(name)?.copies ?? this.copies.filter(({ field }) => field === name)
    return copies.some(({ from }) => from === undefined)
  }

  /** All that will be looked up for it. */
  *pointersIn(object: JsonObject): Generator<[Link, Json]> {
    for (const { link } of this.copies) {
      const value = own(object, link.field) ?? null
      if (value !== null) yield [link, value]
    }
    for (const [name, copies] of this.ofItems) {
      const items = own(object, name)
      for (const item of Array.isArray(items) ? items : []) if (isObject(item)) yield* copies.pointersIn(item)
    }
  }

  /** A record after a client has written some of its fields. The items of a written list get what they left out. */
  intoWritten(record: JsonObject, written: JsonObject, lookup: Lookup, isFree: IsFree): JsonObject {
    return this.copied(record, written, lookup, isFree, (copies, item) => {
      const isLeftOut: IsFree = (field) => !Object.hasOwn(item, field)
      return copies.summed(item, copies.intoWritten(item, item, lookup, isLeftOut), isLeftOut)
    })
  }

  /** A generated object, with its made-up copies replaced and its sums worked out again. */
  intoGenerated(made: JsonObject, lookup: Lookup): JsonObject {
    const isMade: IsFree = (field) => Object.hasOwn(made, field)
    const copied = this.copied(made, made, lookup, isMade, (copies, item) => copies.intoGenerated(item, lookup))
    return this.summed(made, copied, isMade)
  }

  private summed(before: JsonObject, after: JsonObject, isFree: IsFree): JsonObject {
    return after === before ? before : this.holder.addUp(after, isFree)
  }

  /** Follows the ids and lists among `changed`. Gives `object` itself where there is nothing to copy. */
  private copied(
    object: JsonObject,
    changed: JsonObject,
    lookup: Lookup,
    isFree: IsFree,
    intoItem: (copies: Copies, item: JsonObject) => JsonObject,
  ): JsonObject {
    let result = object
    const changing = (): JsonObject => (result = result === object ? { ...object } : result)
    for (const { link, field, from, isOnLine } of this.copies) {
      const pointer = isFree(field) ? own(changed, link.field) : undefined
      const { adopt } = this.holder.fields.get(field) ?? {}
      if (pointer === null && !isOnLine) {
        if (adopt?.([null]) === null) setOwn(changing(), field, null)
        else delete changing()[field]
      }
      const target = pointer === undefined || pointer === null ? undefined : lookup(link, pointer)
      const copy = target && (from === undefined ? link.embed(target) : adopt?.([own(target, from) ?? null]))
      if (copy !== undefined) setOwn(changing(), field, copy)
    }
    for (const [name, copies] of this.ofItems) {
      const items = own(changed, name)
      if (!Array.isArray(items)) continue
      const filled = items.map((item) => (isObject(item) ? intoItem(copies, item) : item))
      if (filled.some((item, index) => item !== items[index])) setOwn(changing(), name, filled)
    }
    return result
  }
}

export const isNamedBy = (link: Link, value: Json, record: JsonObject): boolean =>
  asText(own(record, link.to ?? link.target.idField) ?? null) === asText(value)
