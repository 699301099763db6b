/** A reload holds two versions of a document at once, which the heap may have no room for. */
import { SpecimenError } from '../core/diagnostic.js'
import { heapLimit, liveHeap, MORE_HEAP, usedHeap } from '../core/heap.js'
import type { Document } from '../documents/document.js'

const MOST_HEAP_FOR_A_BYTE = 10
/** The rest is for what loading throws away. */
const USABLE_SHARE = 0.77
const NEGLIGIBLE_SHARE = 0.1

export function requireRoomForAnother({ name, size }: Document): void {
  const limit = heapLimit()
  const most = size * MOST_HEAP_FOR_A_BYTE
  const fitsBeside = (taken: number): boolean => taken + Math.min(most, taken) <= limit * USABLE_SHARE
  if (most < limit * NEGLIGIBLE_SHARE || fitsBeside(usedHeap()) || fitsBeside(liveHeap())) return
  throw new SpecimenError({
    file: name,
    code: 'too-costly',
    cause: 'The heap has no room for a second version of this document.',
    remedy: `Restart Specimen, or ${MORE_HEAP}.`,
  })
}
