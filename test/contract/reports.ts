// Runs a command on a description, and reads its JSON report.
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { folder, run } from '../support/command.js'

export const fileOf = (document, name = 'api.json') => join(folder({ [name]: document }), name)

export function readReport(file) {
  const report = JSON.parse(readFileSync(file, 'utf8'))
  const findings = report.cases.flatMap(({ group, name, curl, findings }) =>
    findings.map((finding) => ({ group, name, curl, ...finding })),
  )
  return { report, findings }
}

export async function reported(args, options = {}) {
  const file = join(folder(), 'report.json')
  const result = await run([...args, '--report', `json:${file}`], options)
  if (!existsSync(file)) throw new Error(`There is no report: ${result.stderr}`)
  return { ...result, ...readReport(file) }
}

/** The address of a loopback port that was ours a moment ago, and now has no listener. */
export async function closedPort() {
  const server = createServer()
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return `http://127.0.0.1:${port}`
}

export const sendJson = (response, value, status = 200) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value))
