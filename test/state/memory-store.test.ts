import fc from 'fast-check'
import { expect, test } from 'vitest'
import { MemoryStore } from '../../src/state/memory-store.js'
import { recordStoreSuite } from '../support/record-store-suite.js'

recordStoreSuite('the store in memory', () => new MemoryStore())

test('changes to shared starting records act as they would on a copy, also once saved', async () => {
  const starting = Array.from({ length: 200 }, (_, index) => [String(index), { n: 0 }])
  const step = fc.tuple(fc.constantFrom('insert', 'update', 'remove'), fc.constantFrom('0', '1', '199', '200', 'x'))
  const property = fc.asyncProperty(fc.array(step, { maxLength: 20 }), async (steps) => {
    const [store, copy] = [new MemoryStore(), new Map(starting)]
    await store.open('pets', starting)
    for (const [n, [action, id]] of steps.entries()) {
      const outcome = await store[action]('pets', id, action === 'update' ? () => ({ n }) : { n })
      expect(Boolean(outcome)).toBe(copy.has(id) !== (action === 'insert'))
      if (action === 'remove') copy.delete(id)
      else if (outcome) copy.set(id, { n })
    }
    for (const each of [store, new MemoryStore(store.saved)])
      expect([await each.list('pets'), await each.count('pets')]).toEqual([[...copy], copy.size])
  })

  await fc.assert(property, { seed: 1, numRuns: 200 })
})
