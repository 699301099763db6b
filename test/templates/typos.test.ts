// What a newcomer to each language writes, and what they are told.
import { expect, test } from 'vitest'
import { generate } from '../../src/index.js'
import { jgd, jgdRoot } from './harness.js'

const field = (x) => ({ users: { count: 1, item: { x } } })

async function warningsOf(template) {
  const warnings = []
  await generate(template, { count: 3, onWarning: ({ cause, remedy }) => warnings.push(`${cause} ${remedy}`) })
  return warnings
}

test.for([
  [{ '|t': 'int(1.5,5)' }, '"1.5" is not an integer, so it counts as 0.'],
  [jgdRoot({ x: '${chrono.date(2024-01-01,2024-12-31)}' }), 'use chrono.dateTimeBetween'],
  [jgdRoot({ x: '${chrono.dateTimeAfter(31/12/2020)}' }), '"31/12/2020" is ignored. Write a date'],
  [jgdRoot({ x: '${lorem.words(few)}' }), '"few" is ignored. Write a whole number'],
  [jgdRoot({ x: '${name.firstName(female)}' }), 'takes none'],
  [jgdRoot({ x: { array: { items: 'a', count: 2 } } }), 'write { "count": 3, "of": ... }'],
  [jgdRoot({ x: { number: { max: 5 } } }), 'with both numbers'],
])('%j is generated, with one warning', async ([template, message]) => {
  expect(await warningsOf(template)).toEqual([expect.stringContaining(message)])
})

test('what only looks like a slip is quiet', async () => {
  const fields = { phone: { number: { area: 1 } }, words: '${lorem.words(,${index})}', text: '${lorem.word()}' }

  expect([await warningsOf(jgdRoot(fields)), await warningsOf({ '|n': 'seq(,3)' })]).toEqual([[], []])
})

test.for([
  [field({ gen: 'email' }), 'internet.emailAddress'],
  [field({ gen: 'uuid', count: [1, 3] }), 'use "array" with "minSize"'],
  [{ users: { count: 2, items: { id: { gen: 'uuid' } } } }, 'Did you mean "item"'],
  [{ a: 1, b: { $eval: 'a + 1' } }, 'Did you mean "$$eval"'],
  [{ a: true, b: { $$eval: 'a && a' } }, 'Write "and" or "or"'],
  [{ a: true, b: { $$eval: 'a || a' } }, 'Write "and" or "or"'],
  [jgd({ entities: { u: { fields: { id: 1 } }, p: { fields: { x: '${u.id}' } } } }), '{ "ref": "u.id" }'],
  [jgd({ entities: { company: { fields: { x: '${company.companyNam}' } } } }), 'Did you mean "company.companyName"'],
])('%j is refused with its remedy', async ([template, remedy]) => {
  await expect(generate(template)).rejects.toThrow(remedy)
})

test('an ignored key is completed before it is corrected', async () => {
  const template = jgdRoot({ x: { number: { min: 1, max: 5, int: true } } })

  expect(await warningsOf(template)).toEqual([expect.stringContaining('Did you mean "integer"?')])
})

test("a plugin's generator may have a count of its own", async () => {
  const generators = { echo: ({ count }) => count }

  expect(await generate(field({ gen: 'echo', count: 'few' }), { generators })).toEqual({ users: [{ x: 'few' }] })
})
