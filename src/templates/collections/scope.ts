/** What surrounds a field definition: its context while compiling, and its scope while generating. */
import type { Json, JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import type { Producer, RunScope } from '../producer.js'
import type { KnownShape } from '../shape.js'
import type { ItemPool } from './pool.js'

/** One top-level key of the template. */
export interface Block {
  key: string
  /** The collection that its items go to. */
  name: string
  count: number
  tags: string[]
  picks: Map<string, number>
  item: JsonObject
  location: TemplateLocation
  /** The shape of its items. It is set once the block is compiled, and only then can others refer to the block. */
  shape?: KnownShape
}

export interface ItemBinding {
  shape: KnownShape
}

export interface BlockContext {
  blocks: Block[]
  block: Block
  /** The fields of the item so far. */
  item: KnownShape
  /** The nested objects of the item that are not yet complete. */
  unfinished: Set<KnownShape>
  bindings: Map<string, ItemBinding>
  /** Compiles a nested definition. It is passed down, since importing it would make a cycle. */
  compile: (written: Json, location: TemplateLocation) => Definition
}

export interface ItemScope extends RunScope {
  /** The items of each complete block. */
  items: Map<Block, Json[]>
  /** The indexes over `items`, which last as long as the document. */
  pools: Map<string, ItemPool>
  item: JsonObject
  /** The item's position in its block, from 0. */
  index: number
  bindings: Map<ItemBinding, Json>
}

export interface Definition extends Producer<ItemScope> {
  /** Only a reference has `read`, which lets a binding or a spread use its value without a copy. */
  read?: ValueReader['read']
}

/** Reads a value where it lies, without copying it or counting it into the document. */
export interface ValueReader {
  read: (scope: ItemScope) => Json
  shape: KnownShape
}
