// The machine's processes. A small Linux image has no `ps`, and other systems have no /proc.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'

const entry = (id, parent, nice, [state]) => ({ id: Number(id), parent: Number(parent), nice: Number(nice), state })

function fromProc(id) {
  try {
    // The fields are those of proc_pid_stat(5), after the command's name in brackets.
    const fields = readFileSync(`/proc/${id}/stat`, 'utf8').split(') ').at(-1).split(' ')
    return [entry(id, fields[1], fields[16], fields[0])]
  } catch (error) {
    // The process has ended since the folder was listed.
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return []
    throw error
  }
}

export function processes() {
  if (process.platform === 'linux') return readdirSync('/proc').filter(Number).flatMap(fromProc)
  const rows = String(execFileSync('ps', ['-A', '-o', 'pid=,ppid=,nice=,stat=']))
    .trim()
    .split('\n')
  return rows.map((row) => entry(...row.trim().split(/\s+/)))
}
