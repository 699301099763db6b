/** A thread that ends a runner which has lost its host or outgrown its memory, even while it is stuck in a loop. */
import { workerData } from 'node:worker_threads'

const { host, memory } = workerData as { host: number; memory: number }

setInterval(() => {
  if (process.ppid !== host || process.memoryUsage.rss() > memory) process.kill(process.pid, 'SIGKILL')
}, 100)
