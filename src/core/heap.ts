/** A heap that runs out ends the process, so what may fill it is judged first. */
import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

export const MORE_HEAP = 'give Node more with NODE_OPTIONS=--max-old-space-size=<MB>'

/** V8's own figure includes its room for young objects, which is up to a tenth unless the user has set the rest. */
function readLimit(): number {
  const whole = getHeapStatistics().heap_size_limit
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=([1-9]\d*)/g)].at(-1)?.[1]
  return megabytes === undefined ? whole * 0.9 : Math.min(whole, Number(megabytes) * 2 ** 20)
}

let limit: number | undefined
/** The bytes that lasting data may take. */
export const heapLimit = (): number => (limit ??= readLimit())

/** Garbage included. */
export const usedHeap = (): number => getHeapStatistics().used_heap_size

let collectGarbage = globalThis.gc

/** Not through the inspector, which has to be awaited and so would let more requests in meanwhile. */
export function liveHeap(): number {
  if (!collectGarbage) {
    setFlagsFromString('--expose-gc')
    collectGarbage = runInNewContext('gc') as NodeJS.GCFunction
    setFlagsFromString('--no-expose-gc')
  }
  collectGarbage()
  return usedHeap()
}
