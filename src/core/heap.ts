/** A heap that runs out ends the process, so what may fill it is judged first. */
import { getHeapStatistics } from 'node:v8'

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
