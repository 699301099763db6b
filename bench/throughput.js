// Requests a second beside Prism and bare Fastify, with validation and the journal on.
import { here, PRISM, rate, round, SPECIMEN, start } from './processes.js'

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

async function measure(args, path, script) {
  const server = await start(args)
  return rate(server.url + path, script).finally(server.stop)
}

const rows = {}
for (const [name, path, script, flags] of WORK) {
  const mock = (program) => measure([program, 'mock', here('users.yaml'), ...flags], path, script)
  const [specimen, prism] = [await mock(SPECIMEN), await mock(PRISM)]
  rows[name] = { specimen, prism, times: round(specimen / prism) }
  if (path === '/status')
    rows[name]['% of bare Fastify'] = round((100 * specimen) / (await measure([here('bare-fastify.js')], path, '')), 0)
}
console.table(rows)
