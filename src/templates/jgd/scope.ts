/** Where a JGD field stands, as known when compiling and when generating. */
import type { JsonObject } from '../../core/json.js'
import type { Producer, Scope } from '../producer.js'
import type { Shape } from '../shape.js'

export interface Context {
  /** The top-level entity, or "" under `root`. */
  entity: string
  field: string
  /** How many counted entities and arrays lie around the field. */
  levels: number
  /** Every top-level entity, with its shape once it is complete. Undefined under `root`. */
  entities?: Map<string, Shape | undefined>
}

/** A list that is under way. */
export interface Level {
  /** From 1. */
  index: number
  count: number
}

export interface JgdScope extends Scope {
  /** The complete top-level entities. */
  output: JsonObject
  /** Outermost first. */
  levels: Level[]
}

export type Field = Producer<JgdScope>
