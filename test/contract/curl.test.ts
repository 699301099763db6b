import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { shellQuote } from '../../src/contract/curl.js'

test('a shell reads a quoted word back as it was', () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'a \'"$`\\!*?~#;&|<>(){}[]=\né') }), {
    seed: 1,
    numRuns: 300,
  })
  const printed = execFileSync('sh', ['-c', `printf '%s\\0' ${texts.map(shellQuote).join(' ')}`], { encoding: 'utf8' })
  expect(printed.split('\0').slice(0, -1)).toEqual(texts)
})
