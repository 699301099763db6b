// How a template's time grows with its data: each case at full size against a tenth of it. Linear is 10, quadratic 100.
import { compileTemplate } from '../dist/templates/template.js'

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
}

function bestTime(source) {
  const times = Array.from({ length: ROUNDS }, (_, seed) => {
    const start = performance.now()
    const template = compileTemplate({ ...source, locate: () => ({}), baseUrl: new URL(import.meta.url), sealed: true })
    template.start({ seed, now: 0 })()
    return performance.now() - start
  })
  return Math.min(...times)
}

console.log(`${ORDERS} orders and ${USERS} users against a tenth of both, best of ${ROUNDS}`)
for (const [name, sourceFor] of Object.entries(CASES)) {
  const full = bestTime(sourceFor(USERS, ORDERS))
  const tenth = bestTime(sourceFor(USERS / 10, ORDERS / 10))
  const ratio = full / tenth
  console.log(`${name.padEnd(24)}${ratio.toFixed(1).padStart(6)}x  (${full.toFixed(0)} ms, ${tenth.toFixed(0)} ms)`)
  if (ratio > WORST_RATIO) process.exitCode = 1
}
