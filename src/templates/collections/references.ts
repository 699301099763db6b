/** Compiles a reference to the closure that draws its item and reads its path. */
import { getOrCreate } from '../../core/get-or-create.js'
import { asText, canonical, preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { readsRequest } from '../paths.js'
import type { Shape } from '../shape.js'
import { drawBlindly, everything, excluding, Listings, type Choice } from './candidates.js'
import { compileCondition } from './conditions.js'
import { parseReference, type Reference } from './parse-reference.js'
import type { Pool } from './pool.js'
import type { Context, ItemScope, Reader } from './scope.js'
import { takeTurn, type Filter, type Sequential } from './selection.js'
import { completeBlocks, findBlocks, findSingle, itemShape, poolOf, shapeAlong } from './sources.js'

interface Source {
  pool: (scope: ItemScope) => Pool
  shape: Shape
}

export interface Steering {
  sequential?: Sequential
  filter?: Filter
}

/** The reader of a bare word inside brackets, when it is a `$binding` or the request. */
function readerOfWord(word: string, context: Context, site: TemplateLocation): Reader['read'] | undefined {
  const [first, second] = word.split('.')
  const isReference = /^\$[^\d\s]/.test(word) || (second !== undefined && readsRequest(site, first, second))
  if (!isReference) return undefined
  const reader = findSingle(parseReference(word, site), context, site)
  if (reader) return reader.read
  throw site.error(`"${word}" cannot stand between brackets.`, 'Bind it to a $name first, or put it in quotes.')
}

function taggedSource(tag: string, { written }: Reference, context: Context, site: TemplateLocation): Source {
  const complete = completeBlocks(context).filter(({ tags }) => tags.length > 0)
  const tags = new Set(complete.flatMap((block) => block.tags))
  const tagged = (name: string): typeof complete => complete.filter((block) => block.tags.includes(name))
  const read = tag.startsWith('this.')
    ? compileReference(parseReference(tag, site), context, site).read
    : readerOfWord(tag, context, site)
  if (!read) {
    if (tags.has(tag)) return { pool: poolOf(tagged(tag)), shape: itemShape(tagged(tag)) }
    throw site.unknown(`In "${written}", no earlier collection has the tag "${tag}".`, tag, tags)
  }
  const pools = new Map([...tags].map((name) => [name, poolOf(tagged(name))]))
  const none = poolOf([])
  return { pool: (scope) => (pools.get(asText(read(scope))) ?? none)(scope), shape: itemShape(complete) }
}

function findSource(reference: Reference, context: Context, site: TemplateLocation): Source {
  const { selector } = reference
  if (selector?.kind === 'tag') return taggedSource(selector.tag, reference, context, site)
  const blocks = findBlocks(reference, context, site)
  return { pool: poolOf(blocks), shape: itemShape(blocks) }
}

function rangeOf({ from, to }: { from?: number; to?: number }, length: number): [first: number, last: number] {
  if (from !== undefined && to !== undefined && from < 0 === to < 0 && from > to) return [1, 0]
  const clamp = (bound: number): number => Math.min(Math.max(bound < 0 ? bound + length : bound, 0), length - 1)
  return [clamp(from ?? 0), clamp(to ?? -1)]
}

function compileSelector(
  { selector, written }: Reference,
  shape: Shape,
  context: Context,
  site: TemplateLocation,
): (pool: Pool, scope: ItemScope) => Choice {
  const all = (pool: Pool): Choice => ({ alternatives: [everything(pool)], inputs: [] })
  if (selector?.kind === 'condition') {
    for (const { field } of selector.alternatives.flat()) shapeAlong(shape, field, written, site)
    return compileCondition(written, selector.alternatives, (word) => readerOfWord(word, context, site), site)
  }
  if (selector?.kind !== 'index' && selector?.kind !== 'range') return all
  return (pool) => {
    const { length } = pool.items
    const index = selector.kind === 'index' ? selector.index + (selector.index < 0 ? length : 0) : 0
    const [first, last] = selector.kind === 'index' ? [index, index] : rangeOf(selector, length)
    return all(pool.part(selector, (position) => position >= first && position <= last))
  }
}

function compileDraw(
  reference: Reference,
  context: Context,
  site: TemplateLocation,
  { sequential, filter }: Steering,
): Reader {
  const { written, source: name, selector, path } = reference
  const source = findSource(reference, context, site)
  const select = compileSelector(reference, source.shape, context, site)
  const listingsByPool = new WeakMap<Pool, Listings>()
  const listingsOf = (pool: Pool): Listings => getOrCreate(listingsByPool, pool, () => new Listings())

  /** A filter that never changes is applied to the pool, once. */
  const narrow = (whole: Pool, scope: ItemScope): [Pool, Choice] => {
    const excluded = filter?.excluded(scope)
    if (!filter || !excluded?.size) return [whole, select(whole, scope)]
    if (!filter.isConstant) return [whole, excluding(select(whole, scope), path, excluded)]
    const pool = whole.part(filter, (position) => !excluded.has(canonical(whole.valueAt(position, path))))
    return [pool, select(pool, scope)]
  }

  const read = (scope: ItemScope): Json => {
    const { random } = scope.run
    const whole = source.pool(scope)
    const rankAmong = sequential ? takeTurn(sequential, reference, scope, context) : undefined
    if (whole.items.length === 0) return null
    const [pool, choice] = narrow(whole, scope)
    let position = rankAmong ? undefined : drawBlindly(choice, random)
    if (position === undefined) {
      const { length, at } = listingsOf(pool).of(choice)
      if (length > 0) position = at(rankAmong ? rankAmong(length) : random.int(0, length - 1))
    }
    if (position !== undefined) return pool.valueAt(position, path)

    // A filter that leaves nothing gives null, and a condition that matches nothing is an error.
    const matching = select(whole, scope)
    if (selector?.kind !== 'condition' || listingsOf(whole).of(matching).length > 0) return null
    const given =
      matching.inputs.length > 0 ? `, given ${matching.inputs.map((input) => preview(input)).join(', ')}` : ''
    throw site.error(`No item of "${name}" matches "${written}"${given}.`, 'Loosen the condition, or add such an item.')
  }
  return { read, shape: shapeAlong(source.shape, path, written, site) }
}

export function compileReference(
  reference: Reference,
  context: Context,
  site: TemplateLocation,
  steering: Steering = {},
): Reader {
  const single = findSingle(reference, context, site)
  if (!single) return compileDraw(reference, context, site, steering)
  const { filter } = steering
  if (!filter) return single
  const read = (scope: ItemScope): Json => {
    const value = single.read(scope)
    return filter.excluded(scope).has(canonical(value)) ? null : value
  }
  return { read, shape: single.shape }
}
