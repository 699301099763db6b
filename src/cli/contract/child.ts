/** Runs the user's command in a shell, and passes signals on to it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'

export interface Ending {
  /** As a shell would give it: 128 and the signal's number, where one ended the run. */
  code: number
  signal?: NodeJS.Signals
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** A Specimen that the command starts must not run the command again, nor write over our report. */
const NOT_INHERITED = /^SPECIMEN_(RUN|REPORT|MIN_COVERAGE)$/

export async function runChild(command: string, url: string, output: NodeJS.WriteStream): Promise<Ending> {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))
  // A shell does not pass signals on, so the command gets a process group. At a terminal that would cut it off from it.
  const hasGroup = process.platform !== 'win32' && !process.stdin.isTTY
  let received: NodeJS.Signals | undefined
  const passOn = (signal: NodeJS.Signals): void => {
    received = signal
    // The terminal sends Ctrl-C to the command itself.
    if (!hasGroup) return void (signal !== 'SIGINT' && child.kill(signal))
    try {
      if (child.pid !== undefined) process.kill(-child.pid, signal)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
    }
  }
  for (const signal of SIGNALS) process.on(signal, passOn)
  const env = { ...Object.fromEntries(inherited), SPECIMEN_URL: url }
  const child = spawn(command, { shell: true, stdio: ['inherit', output, 'inherit'], detached: hasGroup, env })
  try {
    const [code, killedBy] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null]
    // A run that was cut short has not passed, even if the command left politely.
    const signal = killedBy ?? received
    return { code: code || (signal ? 128 + constants.signals[signal] : 0), signal }
  } finally {
    for (const signal of SIGNALS) process.off(signal, passOn)
  }
}
