/** What a collection holds until it is written to. It is made again from a seed when needed, so reading stores nothing. */
import { LRUCache } from 'lru-cache'
import { asText, isObject, mapValues, own, setOwn, type Json, type JsonObject } from '../documents/json.js'
import type { Catalogue, Link } from './catalogue.js'
import { LONE_ID } from './lone.js'
import type { RecordMaker } from './records.js'
import type { Resource } from './resource.js'
import type { Entry } from './store.js'

const TOP_LEVEL_RECORDS = 10
const NESTED_RECORDS = 3
const CACHED_COLLECTIONS = 200

/** What a field should hold to point at a record. Undefined when it cannot. */
export function linkValue({ fields }: Resource, { field, to }: Link, target: JsonObject): Json | undefined {
  const value = to === undefined ? target : own(target, to)
  const layout = fields.get(field)
  if (value === undefined || !layout) return value
  return to === undefined ? value : layout.adopt([layout.type === 'array' ? [value] : value])
}

export class StartingRecords {
  private readonly drafts = new LRUCache<string, Entry[]>({ max: CACHED_COLLECTIONS })
  private readonly linked = new LRUCache<string, Entry[]>({ max: CACHED_COLLECTIONS })

  /** `given` are the collections from `--data` or a template. */
  constructor(
    private readonly catalogue: Catalogue,
    private readonly maker: RecordMaker,
    readonly given: ReadonlyMap<string, Entry[]>,
  ) {}

  /** `inherited` are the fields that the collection's path settles, such as a `userId`. */
  of(resource: Resource, collection: string, inherited: JsonObject = {}): Entry[] {
    const entries =
      this.given.get(collection) ??
      this.linked.get(collection) ??
      this.link(resource, collection, inherited, this.given)
    if (!this.given.has(collection)) this.linked.set(collection, entries)
    return entries
  }

  /** The generated records of a collection, pointing at those of `targets` where it has them. */
  link(resource: Resource, collection: string, inherited: JsonObject, targets: ReadonlyMap<string, Entry[]>): Entry[] {
    const links = this.catalogue.linksOf(resource).filter(({ field }) => !Object.hasOwn(inherited, field))
    const recordsOf = (target: Resource): Entry[] => {
      const { template } = target.group
      return targets.get(template) ?? this.given.get(template) ?? this.draft(target, template, {})
    }
    let turn = 0

    /** Ids further in, such as the `productId` of each line of an order. */
    const relink = (value: Json): Json => {
      if (!isObject(value)) return Array.isArray(value) ? value.map(relink) : value
      return mapValues(value, (member, name) => {
        const target =
          /[a-z](Id|ID|_id)$/.test(name) && typeof member !== 'object'
            ? this.catalogue.targetOf(name, resource)
            : undefined
        const candidates = target ? recordsOf(target) : []
        const [id] = candidates[turn++ % candidates.length] ?? []
        return id === undefined ? relink(member) : typeof member === 'string' ? id : Number(id) || member
      })
    }

    return this.draft(resource, collection, inherited).map(([id, draft], index) => {
      const record = mapValues(draft, relink)
      for (const link of links) {
        const candidates = recordsOf(link.target)
        // The first targets get two each, so that their lists are worth a look.
        const [, target] = candidates[Math.floor(index / 2) % candidates.length] ?? []
        const value = target && linkValue(resource, link, target)
        if (value !== undefined) setOwn(record, link.field, value)
      }
      return [id, this.maker.complete(resource, record, { seed: `${collection} ${id}`, wants: () => false })]
    })
  }

  /** Records before they are linked. Two resources may point at each other, so links can only be made to these. */
  private draft(resource: Resource, collection: string, inherited: JsonObject): Entry[] {
    const known = this.drafts.get(collection)
    if (known) return known
    if (resource.isLone) {
      const { example } = resource
      const given = { ...example, ...inherited }
      const wants = (): boolean => Object.keys(example).length === 0
      return [[LONE_ID, this.maker.complete(resource, given, { seed: collection, wants, documented: true })]]
    }
    const count = collection === resource.group.template ? TOP_LEVEL_RECORDS : NESTED_RECORDS
    const entries = new Map<string, JsonObject>()
    for (let serial = 1; entries.size < count && serial <= count * 3; serial++) {
      const id = this.maker.makeId(resource, collection, serial, inherited)
      const filling = { seed: `${collection} ${serial}`, wants: () => true, documented: serial === 1 }
      entries.set(asText(id), this.maker.complete(resource, { ...inherited, [resource.idField]: id }, filling))
    }
    // Where there are few possible ids, as with an enum, some are left for clients to create.
    const drafts = [...entries].slice(0, entries.size < count ? Math.floor(entries.size / 2) : count)
    this.drafts.set(collection, drafts)
    return drafts
  }
}
