/** A reload holds two versions of a document at once, which the heap may have no room for. */
import { getHeapStatistics } from 'node:v8'
import { SpecimenError } from '../documents/diagnostic.js'
import type { Document } from '../documents/document.js'
import { MORE_HEAP } from '../documents/heap.js'

const MOST_HEAP_FOR_A_BYTE = 10
/** The rest of V8's limit is for young objects, and for what loading throws away. */
const USABLE_SHARE = 0.7
const NEGLIGIBLE_SHARE = 0.1

async function liveHeap(): Promise<number> {
  const session = new (await import('node:inspector/promises')).Session()
  session.connect()
  try {
    await session.post('HeapProfiler.collectGarbage')
  } finally {
    session.disconnect()
  }
  return getHeapStatistics().used_heap_size
}

export async function requireRoomForAnother({ name, size }: Document): Promise<void> {
  const { heap_size_limit: limit, used_heap_size: used } = getHeapStatistics()
  const most = size * MOST_HEAP_FOR_A_BYTE
  const fitsBeside = (taken: number): boolean => taken + Math.min(most, taken) <= limit * USABLE_SHARE
  if (most < limit * NEGLIGIBLE_SHARE || fitsBeside(used) || fitsBeside(await liveHeap())) return
  throw new SpecimenError({
    file: name,
    code: 'too-costly',
    cause: 'The heap has no room for a second version of this document.',
    remedy: `Restart Specimen, or ${MORE_HEAP}.`,
  })
}
