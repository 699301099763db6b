// `specimen generate` beside json-schema-faker's own command, and its memory as the count grows.
import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { parse } from 'yaml'
import { here, megabytes, round, scratchFile, SPECIMEN } from './processes.js'

const JSF = here('../node_modules/json-schema-faker/dist/bin/cli.js')
const schema = scratchFile('user.json', parse(readFileSync(here('users.yaml'), 'utf8')).components.schemas.User)

async function measure(args, count) {
  const startedAt = performance.now()
  const child = spawn(process.execPath, [...args, schema, '--count', count, '--seed', '1', '--no-pretty'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  let peak = 0
  while (child.exitCode === null) {
    peak = Math.max(peak, megabytes(child.pid))
    await sleep(10)
  }
  if (child.exitCode !== 0) throw new Error(`${args[0]} failed`)
  return { seconds: round((performance.now() - startedAt) / 1000), MB: round(peak, 0) }
}

console.table({
  'jsf, 100,000 users': await measure([JSF], 100_000),
  'specimen, 100,000': await measure([SPECIMEN, 'generate'], 100_000),
  'specimen, 1,000,000': await measure([SPECIMEN, 'generate'], 1_000_000),
})
