/**
 * A thread that keeps watch even while its runner is stuck in a loop. It tells the host of the processor time used,
 * and ends a runner that has lost its host or outgrown its memory.
 */
import { writeSync } from 'node:fs'
import { workerData } from 'node:worker_threads'
import { CLOCK_DESCRIPTOR, TICK_MS } from './protocol.js'

const { host, memory } = workerData as { host: number; memory: number }

function ticksUsed(): number {
  const { user, system } = process.cpuUsage()
  return Math.floor((user + system) / 1000 / TICK_MS)
}

const end = (): void => void process.kill(process.pid, 'SIGKILL')
let told = ticksUsed()

setInterval(() => {
  if (process.ppid !== host || process.memoryUsage.rss() > memory) end()
  const used = ticksUsed()
  try {
    if (used > told) told += writeSync(CLOCK_DESCRIPTOR, Buffer.alloc(used - told))
  } catch {
    // The host has gone.
    end()
  }
}, TICK_MS)
