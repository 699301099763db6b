// How a user gets to the console.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, serve, SHOP } from '../support/command.js'
import { send } from '../support/mock.js'
import { button, field, goTo, open, openConsole, sendRequest, soon, textOf } from './support.js'

const title = (page) => textOf(page.getByRole('heading', { level: 1 }))

test("the server's root leads to the console, which asks only its own routes and leaves the journal empty", async () => {
  const { url } = await serve(['mock', SHOP])
  const page = await open('about:blank')
  const asked = []
  page.on('request', (request) => asked.push(request.url()))
  await page.goto(url)
  await title(page).toBe('Fern & Field')
  for (const view of ['Requests', 'Data', 'Stubs', 'Coverage']) await goTo(page, view)
  await field(page, 'Operations called').waitFor()

  expect(asked.filter((address) => !address.startsWith(`${url}/_specimen/`))).toEqual([`${url}/`])
  expect((await send(url, '/_specimen/requests')).json).toEqual([])
})

test('with a folder, the root lists the mocks and each has its own console', async () => {
  const { url } = await serve(['mock', SHOP, join(ROOT, 'specs/templates/library.yaml')])
  const page = await open(url)
  await soon(() => page.getByRole('listitem').count()).toBe(2)
  await page.getByRole('link', { name: 'Fern & Field' }).click()
  await page.getByRole('link', { name: 'Browse the catalogue' }).click()
  expect((await sendRequest(page)).status).toBe(200)
  expect((await send(url, '/shop/_specimen/requests')).json).toHaveLength(1)

  await page.getByRole('link', { name: 'Mocks' }).click()
  await goTo(page, 'Playground')
  await field(page, 'Generated data').waitFor()
  await page.goto(`${url}/library`)
  expect(page.url()).toBe(`${url}/library/_specimen/`)
})

test('with a control token the page asks for it, and keeps it from the mock', async () => {
  const { page, url } = await openConsole('', [SHOP, '--control-token', 'open-sesame'])
  await field(page, 'Token').fill('wrong')
  await button(page, 'Sign in').click()
  await textOf(page.getByRole('alert')).toContain('does not accept this token')
  await field(page, 'Token').fill('open-sesame')
  await button(page, 'Sign in').click()
  await title(page).toBe('Fern & Field')

  await page.reload()
  await page.getByRole('link', { name: 'Browse the catalogue' }).click()
  await sendRequest(page)
  const [entry] = (await send(url, '/_specimen/requests', { headers: { authorization: 'Bearer open-sesame' } })).json
  expect(entry.headers).not.toHaveProperty('authorization')
})

test("the theme is the system's until the user picks the other", async () => {
  const { page } = await openConsole('', [SHOP], { colorScheme: 'dark' })
  const brightness = () =>
    soon(() => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor))))
  await brightness().toBeLessThan(50)
  await button(page, 'Switch between light and dark').click()
  await page.reload()
  await brightness().toBeGreaterThan(200)
})
