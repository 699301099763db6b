/** Holds JSON text and bracketed keys to the nesting limit, before they are decoded. */
import { LimitError, type Limits } from '../core/limits.js'
import { isDeeperThan } from '../documents/json-depth.js'

export function refuseDeepJson(text: string, limits: Limits, subject: string): void {
  if (isDeeperThan(text, limits.nesting)) throw new LimitError('nesting', limits, subject)
}

/** `a[b]` has two levels, as `{"a": {"b": 1}}` has. */
export function refuseDeepKeys(keys: Iterable<string>, limits: Limits, subject: string): void {
  const { nesting } = limits
  for (const key of keys)
    if (key.length > 2 * nesting && key.endsWith(']') && key.split('][', nesting).length === nesting)
      throw new LimitError('nesting', limits, subject)
}
