/** Compiles a reference to the closure that draws its item and reads its path. */
import { getOrCreate } from '../../core/get-or-create.js'
import { asText, canonical, preview, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { readsRequest } from '../paths.js'
import type { KnownShape } from '../shape.js'
import { allCandidates, CandidateListCache, drawByRejection, excluding, type CandidateUnion } from './candidates.js'
import { compileCondition } from './conditions.js'
import { parseReference, type ItemReference } from './parse-reference.js'
import type { ItemPool } from './pool.js'
import type { BlockContext, ItemScope, ValueReader } from './scope.js'
import { takeTurn, type Filter, type Sequential } from './selection.js'
import { completeBlocks, findBlocks, findSingleValue, itemShape, poolOf, shapeAlong } from './sources.js'

interface Source {
  pool: (scope: ItemScope) => ItemPool
  shape: KnownShape
}

export interface DrawOptions {
  sequential?: Sequential
  filter?: Filter
}

/** The reader of a bare word inside brackets, when it is a `$binding` or the request. */
function readerOfWord(
  word: string,
  context: BlockContext,
  location: TemplateLocation,
): ValueReader['read'] | undefined {
  const [first, second] = word.split('.')
  const isReference = /^\$[^\d\s]/.test(word) || (second !== undefined && readsRequest(location, first, second))
  if (!isReference) return undefined
  const reader = findSingleValue(parseReference(word, location), context, location)
  if (reader) return reader.read
  throw location.error(`"${word}" cannot stand between brackets.`, 'Bind it to a $name first, or put it in quotes.')
}

function taggedSource(
  tag: string,
  { written }: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
): Source {
  const complete = completeBlocks(context).filter(({ tags }) => tags.length > 0)
  const tags = new Set(complete.flatMap((block) => block.tags))
  const tagged = (name: string): typeof complete => complete.filter((block) => block.tags.includes(name))
  const read = tag.startsWith('this.')
    ? compileItemReference(parseReference(tag, location), context, location).read
    : readerOfWord(tag, context, location)
  if (!read) {
    if (tags.has(tag)) return { pool: poolOf(tagged(tag)), shape: itemShape(tagged(tag)) }
    throw location.unknown(`In "${written}", no earlier collection has the tag "${tag}".`, tag, tags)
  }
  const pools = new Map([...tags].map((name) => [name, poolOf(tagged(name))]))
  const none = poolOf([])
  return { pool: (scope) => (pools.get(asText(read(scope))) ?? none)(scope), shape: itemShape(complete) }
}

function findSource(reference: ItemReference, context: BlockContext, location: TemplateLocation): Source {
  const { selector } = reference
  if (selector?.kind === 'tag') return taggedSource(selector.tag, reference, context, location)
  const blocks = findBlocks(reference, context, location)
  return { pool: poolOf(blocks), shape: itemShape(blocks) }
}

function rangeOf({ from, to }: { from?: number; to?: number }, length: number): [first: number, last: number] {
  if (from !== undefined && to !== undefined && from < 0 === to < 0 && from > to) return [1, 0]
  const clamp = (bound: number): number => Math.min(Math.max(bound < 0 ? bound + length : bound, 0), length - 1)
  return [clamp(from ?? 0), clamp(to ?? -1)]
}

function compileSelector(
  { selector, written }: ItemReference,
  shape: KnownShape,
  context: BlockContext,
  location: TemplateLocation,
): (pool: ItemPool, scope: ItemScope) => CandidateUnion {
  const all = (pool: ItemPool): CandidateUnion => ({ alternatives: [allCandidates(pool)], inputs: [] })
  if (selector?.kind === 'condition') {
    for (const { field } of selector.alternatives.flat()) shapeAlong(shape, field, written, location)
    return compileCondition(written, selector.alternatives, (word) => readerOfWord(word, context, location), location)
  }
  if (selector?.kind !== 'index' && selector?.kind !== 'range') return all
  return (pool) => {
    const { length } = pool.items
    const index = selector.kind === 'index' ? selector.index + (selector.index < 0 ? length : 0) : 0
    const [first, last] = selector.kind === 'index' ? [index, index] : rangeOf(selector, length)
    return all(pool.subset(selector, (position) => position >= first && position <= last))
  }
}

function compileDraw(
  reference: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
  { sequential, filter }: DrawOptions,
): ValueReader {
  const { written, source: name, selector, path } = reference
  const source = findSource(reference, context, location)
  const select = compileSelector(reference, source.shape, context, location)
  const cachesByPool = new WeakMap<ItemPool, CandidateListCache>()
  const cacheOf = (pool: ItemPool): CandidateListCache =>
    getOrCreate(cachesByPool, pool, () => new CandidateListCache())

  /** A filter that never changes is applied to the pool, once. */
  const narrow = (whole: ItemPool, scope: ItemScope): [ItemPool, CandidateUnion] => {
    const excluded = filter?.excluded(scope)
    if (!filter || !excluded?.size) return [whole, select(whole, scope)]
    if (!filter.isConstant) return [whole, excluding(select(whole, scope), path, excluded)]
    const pool = whole.subset(filter, (position) => !excluded.has(canonical(whole.valueAt(position, path))))
    return [pool, select(pool, scope)]
  }

  const read = (scope: ItemScope): Json => {
    const { random } = scope.run
    const whole = source.pool(scope)
    const rankAmong = sequential ? takeTurn(sequential, reference, scope, context) : undefined
    if (whole.items.length === 0) return null
    const [pool, union] = narrow(whole, scope)
    let position = rankAmong ? undefined : drawByRejection(union, random)
    if (position === undefined) {
      const { length, at } = cacheOf(pool).of(union)
      if (length > 0) position = at(rankAmong ? rankAmong(length) : random.int(0, length - 1))
    }
    if (position !== undefined) return pool.valueAt(position, path)

    // A filter that leaves nothing gives null, and a condition that matches nothing is an error.
    const matching = select(whole, scope)
    if (selector?.kind !== 'condition' || cacheOf(whole).of(matching).length > 0) return null
    const given =
      matching.inputs.length > 0 ? `, given ${matching.inputs.map((input) => preview(input)).join(', ')}` : ''
    throw location.error(
      `No item of "${name}" matches "${written}"${given}.`,
      'Loosen the condition, or add such an item.',
    )
  }
  return { read, shape: shapeAlong(source.shape, path, written, location) }
}

export function compileItemReference(
  reference: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
  options: DrawOptions = {},
): ValueReader {
  const single = findSingleValue(reference, context, location)
  if (!single) return compileDraw(reference, context, location, options)
  const { filter } = options
  if (!filter) return single
  const read = (scope: ItemScope): Json => {
    const value = single.read(scope)
    return filter.excluded(scope).has(canonical(value)) ? null : value
  }
  return { read, shape: single.shape }
}
