/** Runs the user's command in a shell, and forwards signals to it. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'

export interface ExitStatus {
  /** The exit code as a shell gives it: 128 plus the signal's number, if a signal ended the command. */
  code: number
  signal?: NodeJS.Signals
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** A Specimen that the command starts must not run the command again, nor write over our report. */
const NOT_INHERITED = /^SPECIMEN_(RUN|REPORT|MIN_COVERAGE)$/

export async function runChild(command: string, url: string, output: NodeJS.WriteStream): Promise<ExitStatus> {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name))
  // A shell does not forward signals, so the command gets its own process group, unless it would lose its terminal.
  const hasGroup = process.platform !== 'win32' && !process.stdin.isTTY
  let received: NodeJS.Signals | undefined
  const forwardSignal = (signal: NodeJS.Signals): void => {
    received = signal
    // The terminal sends Ctrl-C to the command itself.
    if (!hasGroup) return void (signal !== 'SIGINT' && child.kill(signal))
    try {
      if (child.pid !== undefined) process.kill(-child.pid, signal)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
    }
  }
  for (const signal of SIGNALS) process.on(signal, forwardSignal)
  const env = { ...Object.fromEntries(inherited), SPECIMEN_URL: url }
  const child = spawn(command, { shell: true, stdio: ['inherit', output, 'inherit'], detached: hasGroup, env })
  try {
    const [code, killedBy] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null]
    // A run that was cut short has not passed, even if the command handled the signal and exited with 0.
    const signal = killedBy ?? received
    return { code: code || (signal ? 128 + constants.signals[signal] : 0), signal }
  } finally {
    for (const signal of SIGNALS) process.off(signal, forwardSignal)
  }
}
