/** Where a field definition stands, as known when compiling and when generating. */
import type { Json, JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import type { Producer, Scope } from '../producer.js'
import type { Shape } from '../shape.js'
import type { Pool } from './pool.js'

/** One top-level key of the template. */
export interface Block {
  key: string
  /** The collection that its items go to. */
  name: string
  count: number
  tags: string[]
  picks: Map<string, number>
  item: JsonObject
  site: TemplateLocation
  /** That of its items, set once it is compiled. Only then can it be referred to. */
  shape?: Shape
}

export interface Binding {
  shape: Shape
}

export interface Context {
  blocks: Block[]
  block: Block
  /** The fields of the item so far. */
  item: Shape
  /** The nested objects of the item that are not yet complete. */
  unfinished: Set<Shape>
  bindings: Map<string, Binding>
  /** For a definition inside another. To import these would make a cycle. */
  compile: (written: Json, site: TemplateLocation) => Definition
  isMadeOfFields: (written: Json) => written is JsonObject
}

export interface ItemScope extends Scope {
  /** The items of each complete block. */
  items: Map<Block, Json[]>
  /** The indexes over them, which last as long as the document. */
  pools: Map<string, Pool>
  item: JsonObject
  /** The item's position in its block, from 0. */
  index: number
  bindings: Map<Binding, Json>
}

export interface Definition extends Producer<ItemScope> {
  /** Set for a reference, whose value a binding or a spread can use without a copy. */
  read?: Reader['read']
}

/** Reads a value where it lies, without copying it or counting it into the document. */
export interface Reader {
  read: (scope: ItemScope) => Json
  shape: Shape
}
