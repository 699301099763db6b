/** Finds what the first part of a reference names, and what the rest of it will lead to. */
import { getOrCreate } from '../../core/get-or-create.js'
import type { TemplateLocation } from '../location.js'
import { follow, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { eitherShape, fieldShape, NULL, UNKNOWN, type KnownShape } from '../shape.js'
import type { ItemReference } from './parse-reference.js'
import { ItemPool } from './pool.js'
import type { Block, BlockContext, ItemScope, ValueReader } from './scope.js'

export const completeBlocks = ({ blocks }: BlockContext): Block[] => blocks.filter(({ shape }) => shape)

export const itemShape = (blocks: Block[]): KnownShape =>
  eitherShape(blocks.map(({ name, shape }) => ({ ...shape, origin: { collection: name } })))

/** The shape at the end of a path. It warns of a step that is sure to be missing, since null is seldom meant. */
export function shapeAlong(start: KnownShape, path: string[], written: string, location: TemplateLocation): KnownShape {
  let shape = start
  for (const key of path) {
    const inner = shape.element && /^-?\d+$/.test(key) ? shape.element : fieldShape(shape, key)
    if (!inner) {
      location.warnUnknown(`In "${written}", "${key}" is always missing, and so null.`, key, shape.fields?.keys() ?? [])
      return NULL
    }
    shape = inner
  }
  return shape
}

export function poolOf(blocks: Block[]): (scope: ItemScope) => ItemPool {
  const key = JSON.stringify(blocks.map((block) => block.key))
  return ({ pools, items }) =>
    getOrCreate(pools, key, () => new ItemPool(blocks.flatMap((block) => items.get(block) ?? [])))
}

function readThis(
  { written, path }: ItemReference,
  { item, unfinished }: BlockContext,
  location: TemplateLocation,
): ValueReader {
  let shape = item
  let taken = 0
  for (const key of path) {
    if (!unfinished.has(shape)) break
    const inner = fieldShape(shape, key)
    if (!inner) {
      const cause = `"${written}" reads the field "${key}", and none of that name comes before it.`
      throw location.unknown(cause, key, shape.fields?.keys() ?? [])
    }
    shape = inner
    taken++
  }
  if (path.length > 0 && unfinished.has(shape)) {
    throw location.error(`"${written}" reads the object that it is part of.`, 'Name one of its earlier fields.')
  }
  return {
    read: (scope) => follow(scope.item, path),
    shape: path.length === 0 ? UNKNOWN : shapeAlong(shape, path.slice(taken), written, location),
  }
}

function readBinding(
  { written, source, path }: ItemReference,
  { bindings }: BlockContext,
  location: TemplateLocation,
): ValueReader {
  const binding = bindings.get(source)
  if (!binding)
    throw location.unknown(`"${written}" reads ${source}, which is not bound before it.`, source, bindings.keys())
  if (path.length === 0) throw location.error(`"${written}" has no path.`, `Name a field, as in "${source}.id".`)
  return {
    read: (scope) => follow(scope.bindings.get(binding) ?? null, path),
    shape: shapeAlong(binding.shape, path, written, location),
  }
}

function readAlias(
  { written, source, path }: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
): ValueReader | undefined {
  const block = completeBlocks(context).findLast(({ picks }) => picks.has(source))
  if (!block) return undefined
  const keys = [block.picks.get(source) ?? 0, ...path]
  return {
    read: ({ items }) => follow(items.get(block) ?? null, keys),
    shape: shapeAlong(itemShape([block]), path, written, location),
  }
}

const isKnownAs = ({ key, name, picks }: Block, source: string): boolean =>
  key === source || name === source || picks.has(source)

/** The reader of a source that is one value, or undefined when the source can only be a collection. */
export function findSingleValue(
  reference: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
): ValueReader | undefined {
  const { source, selector, path } = reference
  if (selector) return undefined
  if (source === 'this') return readThis(reference, context, location)
  const isOwn = completeBlocks(context).some((block) => isKnownAs(block, source))
  if (source.startsWith('$') && (context.bindings.has(source) || !isOwn))
    return readBinding(reference, context, location)
  if (!readsRequest(location, source, path[0], isOwn)) return readAlias(reference, context, location)
  const keys = requestKeys(path, location)
  return { read: ({ run }) => follow(run.request, keys), shape: UNKNOWN }
}

export function findBlocks(
  { written, source }: ItemReference,
  context: BlockContext,
  location: TemplateLocation,
): Block[] {
  const complete = completeBlocks(context)
  const named = complete.filter(({ name }) => name === source)
  const found = named.length > 0 ? named : complete.filter(({ key }) => key === source)
  if (found.length > 0) return found

  const cannot = `The reference "${written}" cannot be followed:`
  const block = context.blocks.find((block) => isKnownAs(block, source))
  if (block?.shape || source === 'this' || context.bindings.has(source)) {
    throw location.error(`${cannot} "${source}" is one item.`, 'Leave out the brackets.')
  }
  if (block === context.block) {
    throw location.error(
      `${cannot} "${source}" is still being generated.`,
      'Use "this", or an earlier block of that name.',
    )
  }
  if (block)
    throw location.error(`${cannot} "${source}" comes later.`, `Move "${block.key}" before "${context.block.key}".`)
  if (!location.options.readsRequest) refuseRequest(location, source)
  const known = complete.flatMap(({ key, name, picks }) => [name, key, ...picks.keys()])
  throw location.unknown(`${cannot} there is no collection or alias "${source}".`, source, [...known, 'this'])
}
