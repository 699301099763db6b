import fc from 'fast-check'
import { expect, test } from 'vitest'
import { failure, generate } from './harness.js'

const OPERATORS = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
}
const small = fc.integer({ min: 0, max: 4 })
const comparison = fc.record({
  field: fc.constantFrom('a', 'b'),
  operator: fc.constantFrom(...Object.keys(OPERATORS)),
  value: small,
  bound: fc.boolean(),
})
const inTurn = (options) => ({ gen: 'choice', options, sequential: true })

test('the indexes give exactly the items that going through them all would', () => {
  const property = fc.property(
    fc.array(fc.record({ a: small, b: small }), { minLength: 1, maxLength: 12 }),
    fc.array(fc.array(comparison, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 }),
    fc.array(small, { maxLength: 3 }),
    fc.boolean(),
    (rows, alternatives, excluded, computesFilter) => {
      const text = ({ field, operator, value, bound }) => `${field}${operator}${bound ? `$v.n${value}` : value}`
      const ref = `rows[${alternatives.map((all) => all.map(text).join(' and ')).join(' or ')}].id`
      const filter = computesFilter ? excluded.map((value) => ({ ref: `$v.n${value}` })) : excluded
      const item = { id: { gen: 'sequence' }, a: inTurn(rows.map(({ a }) => a)), b: inTurn(rows.map(({ b }) => b)) }
      const $v = { n0: 0, n1: 1, n2: 2, n3: 3, n4: 4 }
      const run = () =>
        generate('collections', {
          rows: { count: rows.length, item },
          t: { count: 200, item: { $v, any: { ref, filter }, next: { ref, filter, sequential: true } } },
        }).t

      const holds = (row) => alternatives.some((all) => all.every((c) => OPERATORS[c.operator](row[c.field], c.value)))
      const matching = rows.flatMap((row, id) => (holds(row) ? [id] : []))
      if (matching.length === 0) return void expect(failure(run).message).toContain('No item')
      const left = matching.filter((id) => !excluded.includes(id))
      const expected = left.length > 0 ? left : [null]
      const drawn = run()
      expect(new Set(drawn.map(({ any }) => any))).toEqual(new Set(expected))
      expect(drawn.map(({ next }) => next)).toEqual(drawn.map((_, turn) => expected[turn % expected.length]))
    },
  )
  fc.assert(property, { seed: 1, numRuns: 250 })
})

test('an item that meets two alternatives is no likelier than another', () => {
  const { t } = generate('collections', {
    rows: { count: 2, item: { id: { gen: 'sequence' } } },
    t: { count: 4000, item: { $v: { n: 0 }, id: { ref: 'rows[id=$v.n or id>=$v.n].id' } } },
  })
  expect(t.filter(({ id }) => id === 0).length / 4000).toBeCloseTo(0.5, 1)
})
