// How a template's time grows with its data: each case at full size against a tenth of it. Linear is 10, quadratic 100.
// All times are of the processor.
import { compileTemplate } from '../dist/templates/template.js'
import { median } from './processes.js'

const [USERS, ORDERS] = [10_000, 100_000]
const ROUNDS = 5
const WORST_RATIO = 30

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

function timeOf(work) {
  const start = process.cpuUsage()
  work()
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000
}

function generate(source, seed) {
  const whole = { ...source, locate: () => ({}), baseUrl: new URL(import.meta.url), sealed: true }
  compileTemplate(whole).start({ seed, now: 0 })()
}

const usualTime = (source) => median(Array.from({ length: ROUNDS }, (_, seed) => timeOf(() => generate(source, seed))))

console.log(`${ORDERS} orders and ${USERS} users against a tenth of both, median of ${ROUNDS}`)
for (const [name, sourceFor] of Object.entries(CASES)) {
  const full = usualTime(sourceFor(USERS, ORDERS))
  const tenth = usualTime(sourceFor(USERS / 10, ORDERS / 10))
  const ratio = full / tenth
  console.log(`${name.padEnd(24)}${ratio.toFixed(1).padStart(6)}x  (${full.toFixed(0)} ms, ${tenth.toFixed(0)} ms)`)
  if (ratio > WORST_RATIO) process.exitCode = 1
}
