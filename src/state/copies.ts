/** Fields that are copied from a linked record: `categoryName` beside `categoryId`, or the price on a line item. */
import { asArray, asText, isObject, own, setOwn, type Json, type JsonObject } from '../core/json.js'
import { plainName } from '../fake/words.js'
import type { Layout } from '../generator/layout.js'
import type { RecordLink } from './links.js'

type ObjectLayout = Pick<Layout, 'fields' | 'addUp'> & { idField?: string }
type MayFill = (field: string) => boolean

/** Finds the record that a link's value refers to. */
export type Lookup = (link: RecordLink, value: Json) => JsonObject | undefined

interface Copy {
  link: RecordLink
  field: string
  /** The linked record's field that is copied. Absent when the whole record is. */
  from?: string
  isOnLine?: boolean
}

/** The fields that a line item copies from its product, each with the other names that it may have there. */
const LINE_ITEM_FIELDS = new Map([
  ['name', ['title']],
  ['title', ['name']],
  ['sku', []],
  ['price', ['unitprice']],
  ['unitprice', ['price']],
  ['unitamount', ['price']],
])

function copiesThrough(link: RecordLink, { fields, idField }: ObjectLayout, isLine: boolean): Copy[] {
  const stem = plainName(link.field).replace(/(uu)?id$/, '')
  const theirs = new Map([...link.target.fields].map(([name, { type }]) => [plainName(name), { name, type }]))
  const isProduct = isLine && stem !== 'parent' && (theirs.has('price') || theirs.has('unitprice'))
  return [...fields].flatMap(([field, { type }]): Copy | [] => {
    const plain = plainName(field)
    if (field === idField || field === link.field) return []
    if (plain === stem && type === 'object') return { link, field }
    const isOnLine = isProduct && LINE_ITEM_FIELDS.has(plain)
    const names = isOnLine
      ? [plain, ...(LINE_ITEM_FIELDS.get(plain) ?? [])]
      : plain.startsWith(stem) && !plain.endsWith('id')
        ? [plain.slice(stem.length), plain]
        : []
    // The types must match, since an integer price is in cents and a decimal one is not.
    const from = names.map((name) => theirs.get(name)).find((source) => source?.type === type)
    return from ? { link, field, from: from.name, isOnLine } : []
  })
}

/** The copies in one kind of object: a resource's records, or the items of one of their lists. */
export class Copies {
  private readonly copies: Copy[]

  constructor(
    private readonly layout: ObjectLayout,
    links: readonly RecordLink[],
    isLine: boolean,
    /** The copies in the items of each list field, by the field's name. */
    private readonly ofItems: ReadonlyMap<string, Copies> = new Map(),
  ) {
    this.copies = links.flatMap((link) => (link.to === undefined ? [] : copiesThrough(link, layout, isLine)))
  }

  get isEmpty(): boolean {
    return this.copies.length === 0 && [...this.ofItems.values()].every(({ isEmpty }) => isEmpty)
  }

  /** Whether a field holds whole records, itself or in its items. */
  embedsIn(name: string): boolean {
    const copies = this.ofItems.get(name)?.copies ?? this.copies.filter(({ field }) => field === name)
    return copies.some(({ from }) => from === undefined)
  }

  /** Every link and value that filling this object will look up. */
  *referencesIn(object: JsonObject): Generator<[RecordLink, Json]> {
    for (const { link } of this.copies) {
      const value = own(object, link.field) ?? null
      if (value !== null) yield [link, value]
    }
    for (const [name, copies] of this.ofItems) {
      for (const item of asArray(own(object, name))) if (isObject(item)) yield* copies.referencesIn(item)
    }
  }

  /** Updates the copies after a client's write. In a written list, only the fields that an item left out are filled. */
  fillWritten(record: JsonObject, written: JsonObject, lookup: Lookup, mayFill: MayFill): JsonObject {
    return this.copied(record, written, lookup, mayFill, (copies, item) => {
      const isLeftOut: MayFill = (field) => !Object.hasOwn(item, field)
      return copies.summed(item, copies.fillWritten(item, item, lookup, isLeftOut), isLeftOut)
    })
  }

  /** A generated object, with its made-up copies replaced and its sums worked out again. */
  fillGenerated(made: JsonObject, lookup: Lookup): JsonObject {
    const isMade: MayFill = (field) => Object.hasOwn(made, field)
    const copied = this.copied(made, made, lookup, isMade, (copies, item) => copies.fillGenerated(item, lookup))
    return this.summed(made, copied, isMade)
  }

  private summed(before: JsonObject, after: JsonObject, mayFill: MayFill): JsonObject {
    return after === before ? before : this.layout.addUp(after, mayFill)
  }

  /** Fills the copies for the ids and lists in `changed`. Returns `object` itself when there is nothing to copy. */
  private copied(
    object: JsonObject,
    changed: JsonObject,
    lookup: Lookup,
    mayFill: MayFill,
    fillItem: (copies: Copies, item: JsonObject) => JsonObject,
  ): JsonObject {
    let result = object
    const writableResult = (): JsonObject => (result = result === object ? { ...object } : result)
    for (const { link, field, from, isOnLine } of this.copies) {
      const reference = mayFill(field) ? own(changed, link.field) : undefined
      const { firstValid } = this.layout.fields.get(field) ?? {}
      if (reference === null && !isOnLine) {
        if (firstValid?.([null]) === null) setOwn(writableResult(), field, null)
        else delete writableResult()[field]
      }
      const target = reference === undefined || reference === null ? undefined : lookup(link, reference)
      const copy = target && (from === undefined ? link.embed(target) : firstValid?.([own(target, from) ?? null]))
      if (copy !== undefined) setOwn(writableResult(), field, copy)
    }
    for (const [name, copies] of this.ofItems) {
      const items = own(changed, name)
      if (!Array.isArray(items)) continue
      const filled = items.map((item) => (isObject(item) ? fillItem(copies, item) : item))
      if (filled.some((item, index) => item !== items[index])) setOwn(writableResult(), name, filled)
    }
    return result
  }
}

export const isReferencedBy = (link: RecordLink, value: Json, record: JsonObject): boolean =>
  asText(own(record, link.to ?? link.target.idField) ?? null) === asText(value)
