import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, serve } from '../support/command.js'
import { reported } from './reports.js'

const SPECS = readdirSync(join(ROOT, 'specs'), { recursive: true }).filter((name) => /\.(yaml|json|jgd)$/.test(name))

test.each(
  SPECS.flatMap((name) => [
    [name, '--no-stateful'],
    [name, '--stateful'],
  ]),
)('the mock of specs/%s passes its own test with %s', async (name, flag) => {
  const document = join(ROOT, 'specs', name)
  const { url } = await serve(['mock', document, flag, '-v', 'silent'])

  const { code, findings, report } = await reported(['test', document, '--target', url, '--write', '--strict'])

  expect({ code, findings }).toEqual({ code: 0, findings: [] })
  expect(report.coverage.operations.percent).toBe(100)
})
