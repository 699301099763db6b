/** What surrounds a JGD field: its context while compiling, and its scope while generating. */
import type { JsonObject } from '../../core/json.js'
import type { Producer, RunScope } from '../producer.js'
import type { KnownShape } from '../shape.js'

export interface JgdContext {
  /** The top-level entity, or "" under `root`. */
  entity: string
  field: string
  /** How many counted entities and arrays lie around the field. */
  levels: number
  /** Every top-level entity, with its shape once it is complete. Undefined under `root`. */
  entities?: Map<string, KnownShape | undefined>
}

/** A list that is being generated. */
export interface ListLevel {
  /** The current item's position, from 1. */
  index: number
  count: number
}

export interface JgdScope extends RunScope {
  /** The complete top-level entities. */
  output: JsonObject
  /** The lists around the field, outermost first. */
  levels: ListLevel[]
}

export type JgdField = Producer<JgdScope>
