// Requests a second beside Prism and bare Fastify, with validation and the journal on.
import { here, median, PRISM, ratesInTurns, round, SPECIMEN, start } from './processes.js'

const EACH_ID = 'id = 0 request = function() id = id + 1 return wrk.format(nil, "/users/" .. id) end'
const POST = `wrk.method = "POST" wrk.headers["content-type"] = "application/json" wrk.body = '{"name":"Mira Holt","email":"mira@example.com","age":30}'`
const SILENT = ['-v', 'silent']
const WORK = [
  ['a documented example', '/status', '', SILENT],
  ['the same, at the default log level', '/status', '', []],
  ['a repeatable list of 20', '/users', '', SILENT],
  ['a fresh item', '/users/1', EACH_ID, [...SILENT, '-d']],
  ['a fresh list of 20', '/users', '', [...SILENT, '-d']],
  ['a validated POST', '/users', POST, [...SILENT, '-d']],
]

async function measure(commands, path, script) {
  const servers = []
  for (const command of commands) servers.push(await start(command))
  const rounds = await ratesInTurns(
    servers.map(({ url }) => url + path),
    { connections: 16, seconds: 2, script },
  )
  for (const { stop } of servers) await stop()
  return rounds
}

const rows = {}
for (const [name, path, script, flags] of WORK) {
  const mocks = [SPECIMEN, PRISM].map((program) => [program, 'mock', here('users.yaml'), ...flags])
  const hasCeiling = path === '/status'
  const rounds = await measure(hasCeiling ? [...mocks, [here('bare-fastify.js')]] : mocks, path, script)
  const typical = (figure) => median(rounds.map(figure))
  rows[name] = {
    specimen: typical(([specimen]) => specimen),
    prism: typical(([, prism]) => prism),
    times: round(typical(([specimen, prism]) => specimen / prism)),
    ...(hasCeiling && { '% of bare Fastify': typical(([specimen, , bare]) => round((100 * specimen) / bare, 0)) }),
  }
}
console.table(rows)
