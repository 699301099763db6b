/** The values that a schema itself offers: its `default` and its examples. */
import { asArray, type Json } from '../core/json.js'
import type { Test } from '../schema/ajv.js'
import type { Shape } from './shape.js'

export function defaultsOf({ parts }: Shape): Json[] {
  return parts.flatMap(({ raw }) => (raw.default === undefined ? [] : [raw.default]))
}

export function examplesOf({ parts }: Shape): Json[] {
  // The example of a schema that another extends shows only a part of the whole.
  const composed = parts.findIndex(
    (part) => (part.allOf?.length ?? 0) + Number(Boolean(part.allOf && part.properties)) > 1,
  )
  const isObject = parts.some((part) => part.properties)
  return (isObject && composed !== -1 ? parts.slice(0, composed + 1) : parts).flatMap(({ raw }) =>
    [raw.example, raw['x-example'], ...asArray(raw.examples)].filter((example) => example !== undefined),
  )
}

/** The first default or example that does not break the schema. */
export function documentedValue(shape: Shape, accepts: Test): Json | undefined {
  return [...defaultsOf(shape), ...examplesOf(shape)].find(accepts)
}
