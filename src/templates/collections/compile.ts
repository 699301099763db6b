/** The collections language: each top-level key is a block of items, which may refer to the blocks before it. */
import { getOrCreate } from '../../core/get-or-create.js'
import { isObject, preview, type Json, type JsonObject } from '../../core/json.js'
import { NOTHING } from '../../core/size.js'
import { fillList, leastOfList } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { readSeed } from '../seed.js'
import { eitherShape, linksOf } from '../shape.js'
import { objectSize, sumOf } from '../sizes.js'
import type { Program } from '../types.js'
import { compileDefinition, compileFields, emptyShape, type Filler } from './definitions.js'
import type { Block, BlockContext, ItemScope } from './scope.js'

function readPicks(written: Json, count: number, location: TemplateLocation): Map<string, number> {
  if (!isObject(written)) throw location.invalid(written, 'Write it as { "alias": 0 }.')
  const picks = Object.entries(written).map(([alias, index]) => {
    if (typeof index === 'number' && Number.isInteger(index) && index >= 0 && index < count)
      return [alias, index] as const
    const cause = `The alias "${alias}" picks item ${preview(index)} of ${count}.`
    throw location.child(alias).error(cause, 'Pick an index from 0 to one below the count.')
  })
  return new Map(picks)
}

function readBlock(key: string, written: Json, location: TemplateLocation): Block {
  if (!isObject(written) || !isObject(written.item)) {
    const remedy = 'Write it as { "count": 3, "item": { ... } }.'
    throw location.error(`The collection "${key}" needs an object named "item".`, remedy)
  }
  location.warnOfOtherKeys(written, ['item', 'count', 'pick', 'name', 'tags'])
  const { item, count = 1, pick = {}, name = key, tags = [] } = written
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 0) {
    throw location.child('count').invalid(count, 'Write a whole number from 0.')
  }
  if (typeof name !== 'string') throw location.child('name').invalid(name, 'Write a string.')
  if (!Array.isArray(tags) || !tags.every((tag) => typeof tag === 'string')) {
    throw location.child('tags').invalid(tags, 'Write a list of strings.')
  }
  return { key, name, count, tags, picks: readPicks(pick, count, location.child('pick')), item, location }
}

function compileBlock(block: Block, blocks: Block[]): Filler {
  const shape = emptyShape()
  const context: BlockContext = {
    blocks,
    block,
    item: shape,
    unfinished: new Set(),
    bindings: new Map(),
    compile: (written, location) => compileDefinition(written, context, location),
  }
  const filler = compileFields(block.item, shape, context, block.location.child('item'))
  block.shape = shape
  return filler
}

function generateBlock({ count, location }: Block, { fill, least }: Filler, scope: ItemScope): Json[] {
  return fillList(scope.run, count, least, location, (index) => {
    const item: JsonObject = {}
    scope.item = item
    scope.index = index
    scope.bindings.clear()
    fill(item, scope)
    return item
  })
}

export function compileCollections(data: Json, root: TemplateLocation): Program {
  if (!isObject(data)) {
    throw root.error(
      'A collections template is an object.',
      'Write it as { "users": { "count": 3, "item": { ... } } }.',
    )
  }
  const seed = readSeed(data, root)
  const blocks = Object.entries(data)
    .filter(([key]) => key !== 'seed')
    .map(([key, written]) => readBlock(key, written, root.child(key)))
  const compiled = blocks.map((block) => ({ block, filler: compileBlock(block, blocks) }))
  const byName = new Map<string, Block[]>()
  for (const block of blocks) getOrCreate(byName, block.name, () => []).push(block)
  const size = objectSize([...byName.keys()])

  return {
    seed,
    collections: [...byName].map(([name, parts]) => ({
      name,
      links: linksOf(eitherShape(parts.flatMap(({ shape }) => shape ?? []))),
    })),
    produce(run) {
      run.budget.spend(1, size, root)
      let soFar = NOTHING
      for (const { block, filler } of compiled) {
        soFar = sumOf([soFar, leastOfList(block.count, filler.least)])
        run.budget.ensureRoom(soFar.values, soFar.size, block.location)
      }
      const scope: ItemScope = { run, items: new Map(), pools: new Map(), item: {}, index: 0, bindings: new Map() }
      for (const { block, filler } of compiled) scope.items.set(block, generateBlock(block, filler, scope))
      const itemsOf = (block: Block): Json[] => scope.items.get(block) ?? []
      return Object.fromEntries([...byName].map(([name, parts]) => [name, parts.flatMap(itemsOf)]))
    },
  }
}
