// A million mixed requests against one server with a 512 MB heap: memory must level off, and nothing may answer 5xx.
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { Pool } from 'undici'
import { here, median, megabytes, round, scratchFile, SPECIMEN, start } from './processes.js'

const TOTAL = Number(process.env.SOAK_REQUESTS ?? 1_000_000)
const LANES = 16
const RELOADS = 50
const LOCALES = ['de', 'fr', 'ja', 'pt_BR']
const MOST_GROWTH = 1.15

const shop = readFileSync(here('../specs/shop.yaml'), 'utf8')
const server = await start(['--max-old-space-size=512', SPECIMEN, 'mock', scratchFile('shop.yaml', shop), '--stateful'])
const pool = new Pool(server.url, { connections: LANES })
const statuses = {}

async function send(n, method, path, body, more = {}) {
  // More names than there may be sessions, so some are refused.
  const headers = {
    authorization: 'Bearer token',
    'content-type': 'application/json',
    'specimen-session': `s${n % 1201}`,
    ...more,
  }
  const response = await pool.request({ method, path, headers, body })
  await response.body.dump()
  statuses[response.statusCode] = (statuses[response.statusCode] ?? 0) + 1
  return response
}

/** Sends the start of a request, and then leaves at once or after a wait. */
function misbehave(text, waitMs) {
  const socket = connect(server.port, '127.0.0.1', () =>
    socket.write(text, () => setTimeout(() => socket.destroy(), waitMs)),
  )
  return new Promise((resolve) => socket.on('error', resolve).on(waitMs > 0 ? 'connect' : 'close', resolve))
}

const KINDS = [
  (n) => send(n, 'GET', `/products/${n}`),
  (n) => send(n, 'GET', `/products?q=${n}&limit=${1 + (n % 5)}`),
  (n) => send(n, 'GET', `/products/${1 + (n % 10)}/reviews?x=${n}`),
  (n) =>
    send(n, 'GET', '/opening-hours', undefined, {
      prefer: `dynamic=true, seed=${n}, locale=${LOCALES[n % LOCALES.length]}`,
    }),
  (n) => send(n, 'GET', `/nowhere/${n}`),
  (n) => send(n, 'GET', `/customers/${1 + (n % 10)}/orders?limit=1`),
  (n) => send(n, 'POST', '/products', `{"name":${n}}`),
  (n) => send(n, 'POST', '/orders', `{"broken${n}`),
  async (n) => {
    const { headers } = await send(n, 'POST', '/products', `{"name":"Mug ${n}","category":"kitchen","price":9}`)
    if (headers.location) await send(n, 'DELETE', new URL(headers.location).pathname)
  },
]
const MISBEHAVIOURS = [
  () => misbehave('POST /products HTTP/1.1\r\nHost: x\r\nContent-Length: 5000\r\n\r\n{"na', 0),
  () => misbehave('GET /products?__delay=30000 HTTP/1.1\r\nHost: x\r\n\r\n', 20),
  () => misbehave('GET /products HTTP/1.1\r\nHo', 3000),
]

const memory = []
let sent = 0
async function lane() {
  while (sent < TOTAL) {
    const n = ++sent
    if (n % (TOTAL / RELOADS) === 0) scratchFile('shop.yaml', `${shop}# ${n}\n`)
    if (n % (TOTAL / 100) === 0) memory.push(megabytes(server.pid, 'VmRSS'))
    await (n % 100 === 0 ? MISBEHAVIOURS[(n / 100) % MISBEHAVIOURS.length]() : KINDS[n % KINDS.length](n))
  }
}
const startedAt = performance.now()
await Promise.all(Array.from({ length: LANES }, lane))
const seconds = round((performance.now() - startedAt) / 1000, 0)
await pool.close()
await server.stop()

const fifths = [0, 20, 40, 60, 80].map((from) => round(median(memory.slice(from, from + 20)), 0))
console.log(`Answers in ${seconds} s, by status: ${JSON.stringify(statuses)}`)
console.log(`Resident MB in each fifth: ${fifths.join(', ')}`)
if (fifths[4] > fifths[2] * MOST_GROWTH || Object.keys(statuses).some((status) => status >= 500)) process.exitCode = 1
