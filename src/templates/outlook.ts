/**
 * What is known of a value's size before it is drawn, in a form that bounds the chance of a sum of such values being
 * small. The weight of a size X at a rate r is -ln E[exp(-r X)]. The weights of independent values add up, and by
 * Chernoff's bound their sizes fit in some room with a chance of at most exp(r * room - weight).
 * To understate a weight is always safe.
 */
import { remembered } from '../documents/remembered.js'

/** A number of JSON values, and about how many bytes they take as text. */
export interface Amount {
  values: number
  size: number
}

/** Both ends are included, and every whole number between them is as likely as any other. */
export type Range = readonly [min: number, max: number]

/** Weighs in one measure, at one rate, with what the document has shown so far. */
export interface Scale {
  weigh: (amount: Amount) => number
  /** The weight of one more item of a list, going by those that were made. */
  seen: (list: object) => number
  /** The range of a list's count, where that is worked out once for the whole document. */
  countOf: (list: object) => Range | undefined
}

export type Outlook = (scale: Scale) => number

export interface Sized {
  /** The least that one value comes to. */
  least: Amount
  /** Left out where no more is known than the least. */
  outlook?: Outlook
}

export const weightOf = ({ least, outlook }: Sized, scale: Scale): number => outlook?.(scale) ?? scale.weigh(least)

/** One of each part, and `frame` around them. */
export function allOf(parts: Sized[], frame: Amount = { values: 0, size: 0 }): Sized {
  const least = parts.reduce(
    (sum, { least: { values, size } }) => ({ values: sum.values + values, size: sum.size + size }),
    frame,
  )
  if (!parts.some(({ outlook }) => outlook)) return { least }
  return { least, outlook: (scale) => parts.reduce((sum, part) => sum + weightOf(part, scale), scale.weigh(frame)) }
}

/** What follows the part at `index`. Undefined when that part is sure to be made without a look ahead. */
export function outlookAfter(parts: Sized[], index: number): Outlook | undefined {
  if (!parts[index]?.outlook || index === parts.length - 1) return undefined
  return (scale) => weightOf(allOf(parts.slice(index + 1)), scale)
}

/** One of the parts, drawn in proportion to `odds`, which are even if left out. */
export function anyOf(parts: Sized[], odds: number[] = parts.map(() => 1)): Sized {
  const total = odds.reduce((sum, share) => sum + share, 0)
  // A long list of constants has only a few sizes.
  const bySize = new Map<Sized | string, { part: Sized; chance: number }>()
  parts.forEach((part, index) => {
    const key = part.outlook ? part : `${part.least.values} ${part.least.size}`
    remembered(bySize, key, () => ({ part, chance: 0 })).chance += (odds[index] ?? 0) / total
  })
  const possible = [...bySize.values()].filter(({ chance }) => chance > 0)
  const leastOf = (measure: keyof Amount): number =>
    possible.reduce((fewest, { part }) => Math.min(fewest, part.least[measure]), Infinity)
  const least = { values: leastOf('values'), size: leastOf('size') }
  const outlook: Outlook = (scale) => {
    // Counted from the least, so that great weights do not all round to a chance of zero.
    const floor = scale.weigh(least)
    const mean = possible.reduce((sum, { part, chance }) => sum + chance * Math.exp(floor - weightOf(part, scale)), 0)
    return floor - Math.log(Math.max(mean, Number.MIN_VALUE))
  }
  return { least, outlook }
}

/** The weight of a drawn number of values that each have the weight `each`. */
export function weightOfMany([min, max]: Range, each: number): number {
  if (each <= 0) return 0
  const choices = max - min + 1
  const beyondMin = Math.log((choices * Math.expm1(-each)) / Math.expm1(-each * choices))
  return min === 0 ? beyondMin : min * each + beyondMin
}

export const bytes = (size: number): Sized => ({ least: { values: 0, size } })

/** A drawn number of parts, with nothing around or between them. */
export function manyOf(count: Range, part: Sized): Sized {
  const [min, max] = count
  const least = { values: min * part.least.values, size: min * part.least.size }
  if (min === max && !part.outlook) return { least }
  return { least, outlook: (scale) => weightOfMany(count, weightOf(part, scale)) }
}
