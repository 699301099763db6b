/** The two keys that steer a draw, on a reference or a generator: `sequential` and `filter`. */
import { canonical, type Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { option } from './options.js'
import type { BlockContext, ItemScope } from './scope.js'

export type Sequential = boolean | 'blocks'

export interface Filter {
  /** The canonical text of each value that is ruled out. */
  excluded: (scope: ItemScope) => Set<string>
  isConstant: boolean
}

export const SEQUENTIAL = option<Sequential>('true, false or "blocks"', (value) =>
  typeof value === 'boolean' || value === 'blocks' ? value : undefined,
)

/** Advances a `sequential` draw. The result gives the candidate's rank, once the number of candidates is known. */
export function takeTurn(
  sequential: true | 'blocks',
  owner: object,
  scope: ItemScope,
  { block }: BlockContext,
): (candidates: number) => number {
  if (sequential === 'blocks') return (candidates) => Math.floor((scope.index * candidates) / block.count)
  const turn = scope.run.turn(owner)
  return (candidates) => turn % candidates
}

export function compileFilter(
  written: Json | undefined,
  context: BlockContext,
  location: TemplateLocation,
): Filter | undefined {
  if (written === undefined) return undefined
  if (!Array.isArray(written)) throw location.invalid(written, 'List the values to leave out.')
  const entries = written.map((entry, index) => context.compile(entry, location.child(index)))
  const textsOf = (values: Json[]): Set<string> => new Set(values.filter((value) => value !== null).map(canonical))
  if (written.every((entry) => typeof entry !== 'object' || entry === null)) {
    const texts = textsOf(written)
    return { excluded: () => texts, isConstant: true }
  }
  const evaluate = (scope: ItemScope): Json[] => entries.map((entry) => entry.produce(scope))
  return {
    excluded: (scope) => textsOf(scope.run.budget.discarding(location, () => evaluate(scope))),
    isConstant: false,
  }
}
