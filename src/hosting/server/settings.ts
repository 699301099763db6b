/** A branch's settings as a request gives them, once its description has checked their types. */
import { didYouMean } from '../../core/diagnostic.js'
import { preview, type JsonObject } from '../../core/json.js'
import { LimitError, type Limits } from '../../core/limits.js'
import { Refusal } from '../../core/reply.js'
import type { RoutedRequest } from '../../mock/call.js'
import type { BranchSettings } from '../branch.js'

const NAMES = ['dynamic', 'stateful', 'private', 'seed', 'delay', 'expiresIn'] as const

function delayRange(given: number | number[], limits: Limits): [number, number] | undefined {
  const [least, most] = [Math.min(...[given].flat()), Math.max(...[given].flat())]
  if (most > limits.delay) throw new LimitError('delay', limits, `A delay of ${most} ms`)
  return most === 0 ? undefined : [least, most]
}

/** To ignore a misspelt `private` would leave the mock open to all. */
export function refuseUnknownSettings({ request, operation }: RoutedRequest): void {
  const names = operation.parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name)
  const unknown = [...new URLSearchParams(request.query).keys()].find((name) => !names.includes(name))
  if (unknown === undefined) return
  const remedy = didYouMean(unknown, names, `A push takes ${names.join(', ')}.`)
  throw new Refusal('UNPROCESSABLE_ENTITY', `There is no setting ${preview(unknown)}. ${remedy}`)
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
