import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { ROOT } from '../support/command.js'
import { libraryProject } from '../support/docs.js'
import { launchOptions } from './support.js'

test("the manual's Playwright example passes", async () => {
  const config = { testMatch: 'shop.spec.js', use: { launchOptions: launchOptions() } }
  const cwd = libraryProject({ 'playwright.config.js': `export default ${JSON.stringify(config)}` })
  const playwright = join(ROOT, 'node_modules/@playwright/test/cli.js')
  const outcome = await promisify(execFile)(process.execPath, [playwright, 'test'], { cwd }).catch((error) => error)

  expect(outcome.stdout).toContain('1 passed')
})
