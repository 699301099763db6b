/** A branch's settings as a request gives them, once its description has checked their types. */
import type { JsonObject } from '../../documents/json.js'
import { LimitError, type Limits } from '../../documents/limits.js'
import type { BranchSettings } from '../../hosting/branch.js'

const NAMES = ['dynamic', 'stateful', 'private', 'seed', 'delay', 'expiresIn'] as const

function delayRange(given: number | number[], limits: Limits): [number, number] | undefined {
  const [least, most] = [Math.min(...[given].flat()), Math.max(...[given].flat())]
  if (most > limits.delay) throw new LimitError('delay', limits, `A delay of ${most} ms`)
  return most === 0 ? undefined : [least, most]
}

/** One that is to be removed is there as undefined. */
export function readSettings(given: JsonObject, limits: Limits): BranchSettings {
  const entries = NAMES.filter((name) => given[name] !== undefined).map((name) => {
    const value = given[name]
    if (value === null || (name === 'expiresIn' && value === 0)) return [name, undefined]
    if (name === 'delay') return [name, delayRange(value as number | number[], limits)]
    return [name, name === 'seed' && typeof value === 'number' ? String(value) : value]
  })
  return Object.fromEntries(entries) as BranchSettings
}
