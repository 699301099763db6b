/** A heap that runs out ends the process, so what may fill it is weighed first. The weights are Node 20's, in bytes. */
import { getHeapStatistics } from 'node:v8'
import { SpecimenError } from './diagnostic.js'
import type { Json } from './json.js'

export const WEIGHTS = {
  /** Of a member, in its list or object. */
  slot: 8,
  /** In an object of more than `MOST_PLAIN_KEYS`, which V8 keeps as a hash table. */
  hashedKey: 64,
  /** With its first member. */
  object: 32,
  list: 56,
  emptyObject: 56,
  emptyList: 32,
  /** Besides its characters. */
  string: 16,
}
const MOST_PLAIN_KEYS = 128

/** The rest of V8's limit is for young objects, and for the program. */
const SHARE_FOR_A_DOCUMENT = 0.85

export const MORE_HEAP = 'give Node more with NODE_OPTIONS=--max-old-space-size=<MB>'

let limit: number | undefined
export const heapLimit = (): number => (limit ??= getHeapStatistics().heap_size_limit)

export const roomForDocument = (): number => heapLimit() * SHARE_FOR_A_DOCUMENT

export const tooHeavy = (file: string): SpecimenError =>
  new SpecimenError({
    file,
    code: 'too-costly',
    cause: 'The document has more keys and items than the heap has room for.',
    remedy: `Make it smaller, or ${MORE_HEAP}.`,
  })

export function weightOf(value: Json): number {
  if (typeof value === 'string') return WEIGHTS.string + value.length * (/[\u0100-\uffff]/.test(value) ? 2 : 1)
  if (typeof value !== 'object' || value === null) return 0
  if (Array.isArray(value))
    return value.reduce<number>((sum, item) => sum + WEIGHTS.slot + weightOf(item), WEIGHTS.list)
  const keys = Object.keys(value)
  const weightOfKey = (key: string): number =>
    keys.length > MOST_PLAIN_KEYS ? WEIGHTS.hashedKey + key.length : WEIGHTS.slot
  const own = keys.length === 0 ? WEIGHTS.emptyObject : WEIGHTS.object
  return keys.reduce((sum, key) => sum + weightOfKey(key) + weightOf(value[key] ?? null), own)
}
