// Small documents modelled on faults that users of mock servers have reported.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folder } from '../support/command.js'
import { start } from '../support/mock.js'

const cases = JSON.parse(readFileSync(new URL('../fixtures/reported-faults.json', import.meta.url), 'utf8'))

test.for(cases)('$id', async ({ files, args, steps }) => {
  const mock = await start(join(folder(files), Object.keys(files)[0]), { dynamic: args.includes('-d') })
  for (const { path, status, check = 'true', repeat = 1, ...request } of steps) {
    const holds = new Function('json', 'text', 'headers', `return ${check}`)
    for (let round = 0; round < repeat; round++) {
      const response = await mock.send(path, request)
      expect([status].flat(), response.text).toContain(response.status)
      expect(holds(response.json, response.text, response.headers), response.text).toBe(true)
    }
  }
})
