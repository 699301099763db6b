// How a template's time grows with its data: each case at full size against a tenth of it. Linear is 10, quadratic 100.
// Then how soon a template that passes a response limit is refused. All times are of the processor.
import { throws } from 'node:assert/strict'
import { compileTemplate } from '../dist/templates/template.js'
import { median } from './processes.js'

const [USERS, ORDERS] = [10_000, 100_000]
const ROUNDS = 5
const WORST_RATIO = 30
const SLOWEST_REFUSAL_MS = 1000

const shop = (order) => (users, orders) => ({
  dialect: 'collections',
  data: {
    users: {
      count: users,
      item: {
        id: { gen: 'sequence', start: 1 },
        tier: { gen: 'choice', options: ['free', 'plus', 'pro'], sequential: true },
        team: { gen: 'number', min: 1, max: users / 10 },
        credit: { gen: 'float', min: 0, max: 5000 },
      },
    },
    orders: { count: orders, item: { $buyer: { ref: 'users[*]' }, buyer: { ref: '$buyer.id' }, ...order } },
  },
})

const CASES = {
  'conditional references': shop({
    approver: { ref: "users[tier='pro' and credit>100].id" },
    colleague: { ref: 'users[team=$buyer.team].id' },
    other: { ref: 'users[tier=$buyer.tier and id!=$buyer.id].id' },
  }),
  'orderings and "or"': shop({
    richer: { ref: 'users[credit>=$buyer.credit].id' },
    either: { ref: "users[team=$buyer.team or tier='pro'].id" },
  }),
  'filters and ranges': shop({
    other: { ref: 'users[*].id', filter: [{ ref: 'this.buyer' }] },
    next: { ref: 'users[10:-10].id', filter: [{ ref: 'this.buyer' }], sequential: true },
  }),
  'JGD uniqueBy': (users, orders) => ({
    dialect: 'jgd',
    data: {
      $format: 'jgd/v1',
      version: '1',
      entities: {
        users: { count: users, fields: { id: '${index}' } },
        orders: {
          count: orders,
          uniqueBy: ['user', 'slot'],
          fields: { user: { ref: 'users.id' }, slot: { min: 1, max: 50, integer: true } },
        },
      },
    },
  }),
  'eval chain of markers': (users) => ({
    dialect: 'eval',
    data: Object.fromEntries(
      Array.from({ length: 2 * users + 1 }, (_, n) => [`n${n}`, n === 2 * users ? 0 : { $$eval: `n${n + 1} + 1` }]),
    ),
  }),
}

const jgd = (count, v) => ({
  dialect: 'jgd',
  data: { $format: 'jgd/v1', version: '1', root: { count, fields: { v } } },
})
const unique = (count, v, w = 1) => ({
  dialect: 'jgd',
  data: { $format: 'jgd/v1', version: '1', root: { count, uniqueBy: ['v'], fields: { v, w } } },
})
const block = (count, item) => ({ dialect: 'collections', data: { t: { count, item } } })
const cities = (max) => ({ count: [0, max], of: '${address.cityName}' })
const array = (size, item = { gen: 'address.city' }) => ({ array: { size, item } })
const byField = (count, max, item) =>
  block(count, { n: { gen: 'number', min: 0, max }, v: array({ ref: 'this.n' }, item) })
const FIELDS = Array.from({ length: 50 }, (_, index) => `f${index}`)
const N = { ref: 'request.query.n' }
const doubled = (n) => (n === 0 ? 0 : [{ $$eval: `n${n - 1}` }, { $$eval: `n${n - 1}` }])

const TOO_LARGE = {
  'counts from a range': jgd(2000, cities(1200)),
  'a few long lists': jgd(100, cities(40_000)),
  'counts from the request': block(100, { v: array(N, array(N)) }),
  'counts from a field': byField(5000, 500),
  'text from faker': jgd(490_000, '${company.catchPhrase} ${address.streetName} ${company.companyName}'),
  prose: jgd(20, '${lorem.paragraphs(5000)}'),
  'a few long strings': block(12, { v: { gen: 'string', minLength: 0, maxLength: 8e6 } }),
  'eval copies': {
    dialect: 'eval',
    data: Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`n${n}`, doubled(n)])),
  },
  'four counts, by chance': jgd(4, cities(900_000)),
  'counts from a sequence': block(2000, { v: array({ gen: 'sequence' }) }),
  'one value too many': block(1, { n: 999_996, v: array({ ref: 'this.n' }) }),
  'counts that just pass': jgd(2000, cities(1030)),
  'long unique items': unique(2000, cities(1200)),
  'many unique lists': jgd(50_000, { count: [0, 30], uniqueBy: ['c'], fields: { c: '${address.cityName}' } }),
  'unique items run short': unique(200_000, '${address.cityName}', cities(8)),
  'unique items run out': unique(2000, '${address.stateName}', cities(4000)),
  'unique copies': {
    dialect: 'jgd',
    data: {
      $format: 'jgd/v1',
      version: '1',
      entities: {
        users: { count: 20_000, fields: { id: '${uuid.v4}' } },
        teams: { count: 19_000, uniqueBy: ['v'], fields: { v: { ref: 'users.id' }, w: cities(120) } },
      },
    },
  },
  'filtered values': byField(5000, 500, { gen: 'address.city', filter: ['Salem'] }),
  'records of 50 fields': jgd(2000, {
    count: [0, 30],
    of: Object.fromEntries(FIELDS.map((name) => [name, '${address.cityName}'])),
  }),
  'text that just passes': jgd(446_000, '${company.catchPhrase} ${address.streetName} ${company.companyName}'),
  'a rare long text': block(300_000, {
    city: { gen: 'address.city' },
    v: { gen: 'string', length: { gen: 'choice', options: [60, 1e6], weights: [30_000, 1] } },
  }),
  "a plugin's text": jgd(300_000, '${address.cityName} ${padding}'),
  "a plugin's counts": block(5000, { v: array({ gen: 'howMany' }) }),
  'copies of other items': {
    dialect: 'collections',
    data: {
      users: { count: USERS, item: { id: { gen: 'sequence' }, name: { gen: 'name.fullName' } } },
      teams: { count: 3000, item: { members: { array: { minSize: 0, maxSize: 300, item: { ref: 'users[*]' } } } } },
    },
  },
}

function timeOf(work) {
  const start = process.cpuUsage()
  work()
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000
}

function generate(source, seed, options) {
  const whole = { ...source, locate: () => ({}), baseUrl: new URL(import.meta.url), sealed: true }
  compileTemplate(whole, options).start({ seed, now: 0 })({ query: { n: 120 } })
}

const usualTime = (source) => median(Array.from({ length: ROUNDS }, (_, seed) => timeOf(() => generate(source, seed))))

const extensions = {
  keys: { padding: () => 'x'.repeat(110) },
  generators: { howMany: (_options, { random }) => random.int(0, 500) },
}
const BOUNDED = { bounded: true, readsRequest: true, extensions }
const refusalTime = (source) => timeOf(() => throws(() => generate(source, 1, BOUNDED), { limit: /^response/ }))

console.log(`${ORDERS} orders and ${USERS} users against a tenth of both, median of ${ROUNDS}`)
for (const [name, sourceFor] of Object.entries(CASES)) {
  const full = usualTime(sourceFor(USERS, ORDERS))
  const tenth = usualTime(sourceFor(USERS / 10, ORDERS / 10))
  const ratio = full / tenth
  console.log(`${name.padEnd(24)}${ratio.toFixed(1).padStart(6)}x  (${full.toFixed(0)} ms, ${tenth.toFixed(0)} ms)`)
  if (ratio > WORST_RATIO) process.exitCode = 1
}

const atLimit = timeOf(() => generate(jgd(499_999, '${address.cityName}'), 1, BOUNDED))
console.log(`\nRefusals against making a million values, half of them cities (${atLimit.toFixed(0)} ms)`)
for (const [name, source] of Object.entries(TOO_LARGE)) {
  const time = refusalTime(source)
  console.log(`${name.padEnd(24)}${(time / atLimit).toFixed(3).padStart(6)}x  (${time.toFixed(0)} ms)`)
  if (time > SLOWEST_REFUSAL_MS) process.exitCode = 1
}
