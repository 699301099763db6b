// What hosting costs: its rate against `specimen mock`, its memory with 1,000 projects, and what a hostile tenant does
// to a neighbour. Needs `wrk` and `ps`. Run one part with `node bench/hosting.js rate|memory|neighbour`.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { HOSTILE } from '../test/hosting/hostile.js'
import { here, median, ratesInTurns, ROUNDS, SPECIMEN, WORST_GROWTH } from './processes.js'

const SHOP = here('../specs/shop.yaml')
const SHOP_TEXT = readFileSync(SHOP, 'utf8')
const TOKEN = 'a-token-for-the-benchmark'
const [LEAST_SHARE, PROJECTS, MOST_MB, LONGEST_MS] = [0.8, 1000, 500, 250]

const output = async (command, args) => (await promisify(execFile)(command, args)).stdout

function report(label, text, isMet) {
  console.log(`${label.padEnd(34)}${text}${isMet ? '' : '  MISSED'}`)
  if (!isMet) process.exitCode = 1
}

async function withServer(args, use) {
  const child = spawn(process.execPath, [SPECIMEN, ...args, '-p', '0', '-v', 'silent'], {
    stdio: ['ignore', 'pipe', 2],
  })
  try {
    let url
    while (!url) url = /listening on (\S+)/.exec(await once(child.stdout, 'data'))?.[1]
    return await use(url, child.pid)
  } finally {
    child.kill()
    await once(child, 'exit')
  }
}

async function withHost(use) {
  const data = mkdtempSync(join(tmpdir(), 'specimen-bench-'))
  try {
    return await withServer(['serve', '--data', data, '--admin-token', TOKEN, '--rate-limit', '1000000'], use)
  } finally {
    rmSync(data, { recursive: true })
  }
}

/** Drops the body as it arrives, so that a large one does not hold up this process's other requests. */
const status = (url, { body, ...options } = {}) =>
  new Promise((resolve, reject) => {
    request(url, options, (response) => response.resume().on('end', () => resolve(response.statusCode)))
      .on('error', reject)
      .end(body)
  })

const upload = (host, project, body, query = '') =>
  status(`${host}/_specimen/projects/${project}/branches/main?${query}`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${TOKEN}` },
    body,
  })

async function expectSuccess(asking) {
  const answer = await asking
  if (answer >= 300) throw new Error(`The host answered ${answer}.`)
}

async function rate() {
  console.log(`\nA warm hosted mock against specimen mock: 64 connections, median of ${ROUNDS} alternating rounds`)
  for (const [label, path, isDynamic] of [
    ['one record, repeatable', '/products/1', false],
    ['one record, dynamic', '/products/1', true],
    ['a list, dynamic', '/products', true],
  ]) {
    await withServer(['mock', SHOP, ...(isDynamic ? ['-d'] : [])], (mock) =>
      withHost(async (host) => {
        await expectSuccess(upload(host, 'acme/shop', SHOP_TEXT, `dynamic=${isDynamic}`))
        const urls = [`${host}/mocks/acme/shop/main${path}`, mock + path]
        const rounds = await ratesInTurns(urls, { connections: 64, seconds: 3 })
        const share = median(rounds.map(([hosted, plain]) => hosted / plain))
        const [hosted, plain] = [0, 1].map((side) => median(rounds.map((rates) => rates[side])))
        report(label, `${(share * 100).toFixed(0)}%  (${hosted} and ${plain} a second)`, share >= LEAST_SHARE)
      }),
    )
  }
}

/** The host and its runners together. Pages that they share, such as Node itself, are counted for each. */
async function residentMb(pid) {
  const rows = (await output('ps', ['-A', '-o', 'pid=,ppid=,rss='])).trim().split('\n')
  const own = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter((ids) => ids.slice(0, 2).includes(pid))
  return own.reduce((sum, [, , kb]) => sum + kb / 1024, 0)
}

async function forEachProject(count, work) {
  let next = 0
  const client = async () => {
    while (next < count) await work(next++)
  }
  await Promise.all(Array.from({ length: 8 }, client))
}

/** Pushes that many projects to a new host, and asks three routes of each. */
const costOfProjects = (count) =>
  withHost(async (host, pid) => {
    async function work() {
      await forEachProject(count, (n) =>
        expectSuccess(upload(host, `acme/p${n}`, SHOP_TEXT.replace('Fern & Field', `Shop ${n}`))),
      )
      await forEachProject(count, async (n) => {
        for (const path of ['/products', '/products/1', '/products/1/reviews'])
          await expectSuccess(status(`${host}/mocks/acme/p${n}/main${path}`))
      })
    }
    let [mb, seconds] = [0, undefined]
    const startedAt = performance.now()
    const working = work().finally(() => (seconds = (performance.now() - startedAt) / 1000))
    while (!seconds) [mb] = await Promise.all([residentMb(pid).then((now) => Math.max(now, mb)), sleep(250)])
    await working
    return { mb, seconds }
  })

async function memory() {
  console.log(`\n${PROJECTS} projects, each with its own copy of the shop: peak resident memory of all processes`)
  const [tenth, full] = [await costOfProjects(PROJECTS / 10), await costOfProjects(PROJECTS)]
  report('pushing and serving them', `${full.mb.toFixed(0)} MB  (${full.seconds.toFixed(0)} s)`, full.mb < MOST_MB)
  const [time, space] = [full.seconds / tenth.seconds, full.mb / tenth.mb]
  const growth = `${time.toFixed(1)} times as long, ${space.toFixed(1)} times the memory`
  report('against a tenth of them', growth, Math.max(time, space) <= WORST_GROWTH)
}

async function neighbour() {
  console.log("\nThe slowest request of a dynamic and of a stateful neighbour, and the hostile tenant's own answers")
  await withHost(async (host) => {
    await expectSuccess(upload(host, 'acme/dynamic', SHOP_TEXT, 'dynamic=true'))
    await expectSuccess(upload(host, 'acme/stateful', SHOP_TEXT, 'stateful=true'))
    const write = { method: 'PATCH', headers: { 'content-type': 'application/json' }, body: '{"stock":1}' }
    const neighbours = [
      () => status(`${host}/mocks/acme/dynamic/main/products`),
      () => status(`${host}/mocks/acme/stateful/main/products/1`, write),
    ]
    for (const ask of neighbours) for (let round = 0; round < 50; round++) await expectSuccess(ask())

    async function watch(label, meanwhile) {
      let isDone = false
      const watching = neighbours.map(async (ask) => {
        let slowest = 0
        while (!isDone) {
          const startedAt = performance.now()
          await expectSuccess(ask())
          slowest = Math.max(slowest, performance.now() - startedAt)
          await sleep(5)
        }
        return slowest
      })
      const outcome = await meanwhile()
      // A runner may still be starting.
      await sleep(1500)
      isDone = true
      const slowest = await Promise.all(watching)
      report(
        label,
        `${slowest.map((ms) => ms.toFixed(0)).join(' and ')} ms  (${outcome})`,
        Math.max(...slowest) < LONGEST_MS,
      )
    }

    await watch('nobody hostile', () => sleep(10_000, "the machine's own noise"))
    for (const [index, [label, make]] of Object.entries(HOSTILE).entries()) {
      const { document, path } = make()
      const body = Buffer.from(document)
      await watch(label, async () => {
        // A new project each time, so that the host has had no warning.
        const pushed = await upload(host, `acme/hostile${index}`, body)
        if (pushed >= 300) return `push ${pushed}`
        const answers = await Promise.all([1, 2].map(() => status(`${host}/mocks/acme/hostile${index}/main${path}`)))
        return `push ${pushed}, requests ${answers.join(' and ')}`
      })
    }
  })
}

const PARTS = { rate, memory, neighbour }
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]()
