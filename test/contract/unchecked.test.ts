import { expect, test } from 'vitest'
import { Unchecked } from '../../src/contract/report/unchecked.js'

test('a server that gives ever new reasons gets a bounded list of notes, with every response counted', () => {
  const unchecked = new Unchecked()
  for (let n = 0; n < 1000; n++) unchecked.add(`Reason ${n % 500}.`)

  expect(unchecked.notes).toHaveLength(21)
  expect(unchecked.notes[0]).toBe('Not fully checked in 2 responses: Reason 0.')
  expect(unchecked.notes.at(-1)).toBe('Not fully checked in 960 responses: For other reasons.')
})
