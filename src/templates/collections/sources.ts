/** Finds what the first part of a reference names, and what the rest of it will lead to. */
import { getOrCreate } from '../../core/get-or-create.js'
import type { TemplateLocation } from '../location.js'
import { follow, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { eitherShape, fieldShape, NULL, UNKNOWN, type Shape } from '../shape.js'
import type { Reference } from './parse-reference.js'
import { Pool } from './pool.js'
import type { Block, Context, ItemScope, Reader } from './scope.js'

export const completeBlocks = ({ blocks }: Context): Block[] => blocks.filter(({ shape }) => shape)

export const itemShape = (blocks: Block[]): Shape =>
  eitherShape(blocks.map(({ name, shape }) => ({ ...shape, origin: { collection: name } })))

/** A missing step gives null, which is seldom what was meant, so one that is sure to be missing is warned of. */
export function shapeAlong(start: Shape, path: string[], written: string, site: TemplateLocation): Shape {
  let shape = start
  for (const key of path) {
    const inner = shape.element && /^-?\d+$/.test(key) ? shape.element : fieldShape(shape, key)
    if (!inner) {
      site.warnUnknown(`In "${written}", "${key}" is always missing, and so null.`, key, shape.fields?.keys() ?? [])
      return NULL
    }
    shape = inner
  }
  return shape
}

export function poolOf(blocks: Block[]): (scope: ItemScope) => Pool {
  const key = JSON.stringify(blocks.map((block) => block.key))
  return ({ pools, items }) =>
    getOrCreate(pools, key, () => new Pool(blocks.flatMap((block) => items.get(block) ?? [])))
}

function readThis({ written, path }: Reference, { item, unfinished }: Context, site: TemplateLocation): Reader {
  let shape = item
  let taken = 0
  for (const key of path) {
    if (!unfinished.has(shape)) break
    const inner = fieldShape(shape, key)
    if (!inner) {
      const cause = `"${written}" reads the field "${key}", and none of that name comes before it.`
      throw site.unknown(cause, key, shape.fields?.keys() ?? [])
    }
    shape = inner
    taken++
  }
  if (path.length > 0 && unfinished.has(shape)) {
    throw site.error(`"${written}" reads the object that it is part of.`, 'Name one of its earlier fields.')
  }
  return {
    read: (scope) => follow(scope.item, path),
    shape: path.length === 0 ? UNKNOWN : shapeAlong(shape, path.slice(taken), written, site),
  }
}

function readBinding({ written, source, path }: Reference, { bindings }: Context, site: TemplateLocation): Reader {
  const binding = bindings.get(source)
  if (!binding)
    throw site.unknown(`"${written}" reads ${source}, which is not bound before it.`, source, bindings.keys())
  if (path.length === 0) throw site.error(`"${written}" has no path.`, `Name a field, as in "${source}.id".`)
  return {
    read: (scope) => follow(scope.bindings.get(binding) ?? null, path),
    shape: shapeAlong(binding.shape, path, written, site),
  }
}

function readAlias({ written, source, path }: Reference, context: Context, site: TemplateLocation): Reader | undefined {
  const block = completeBlocks(context).findLast(({ picks }) => picks.has(source))
  if (!block) return undefined
  const keys = [block.picks.get(source) ?? 0, ...path]
  return {
    read: ({ items }) => follow(items.get(block) ?? null, keys),
    shape: shapeAlong(itemShape([block]), path, written, site),
  }
}

const answersTo = ({ key, name, picks }: Block, source: string): boolean =>
  key === source || name === source || picks.has(source)

/** The reader of a source that is one value. Undefined when it has to be a collection. */
export function findSingle(reference: Reference, context: Context, site: TemplateLocation): Reader | undefined {
  const { source, selector, path } = reference
  if (selector) return undefined
  if (source === 'this') return readThis(reference, context, site)
  const isOwn = completeBlocks(context).some((block) => answersTo(block, source))
  if (source.startsWith('$') && (context.bindings.has(source) || !isOwn)) return readBinding(reference, context, site)
  if (!readsRequest(site, source, path[0], isOwn)) return readAlias(reference, context, site)
  const keys = requestKeys(path, site)
  return { read: ({ run }) => follow(run.request, keys), shape: UNKNOWN }
}

export function findBlocks({ written, source }: Reference, context: Context, site: TemplateLocation): Block[] {
  const complete = completeBlocks(context)
  const named = complete.filter(({ name }) => name === source)
  const found = named.length > 0 ? named : complete.filter(({ key }) => key === source)
  if (found.length > 0) return found

  const cannot = `The reference "${written}" cannot be followed:`
  const block = context.blocks.find((block) => answersTo(block, source))
  if (block?.shape || source === 'this' || context.bindings.has(source)) {
    throw site.error(`${cannot} "${source}" is one item.`, 'Leave out the brackets.')
  }
  if (block === context.block) {
    throw site.error(`${cannot} "${source}" is still being generated.`, 'Use "this", or an earlier block of that name.')
  }
  if (block)
    throw site.error(`${cannot} "${source}" comes later.`, `Move "${block.key}" before "${context.block.key}".`)
  if (!site.options.readsRequest) refuseRequest(site, source)
  const known = complete.flatMap(({ key, name, picks }) => [name, key, ...picks.keys()])
  throw site.unknown(`${cannot} there is no collection or alias "${source}".`, source, [...known, 'this'])
}
