import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folder } from '../support/command.js'
import { listener } from '../support/mock.js'
import { button, field, openConsole, soon, textOf } from './support.js'

const editor = (page) => field(page, 'Schema or template')
const data = (page) => soon(async () => JSON.parse(await field(page, 'Generated data').innerText()))

test('a schema gives its data as it is typed', async () => {
  const { page } = await openConsole('playground')
  await data(page).toMatchObject({ email: expect.stringContaining('@') })
  await editor(page).clear()
  await editor(page).pressSequentially('const: 9007199254740993', { delay: 20 })
  await textOf(field(page, 'Generated data')).toBe('9007199254740993')
  await editor(page).fill('{ enum: [tea] }')
  await field(page, 'Count').fill('3')
  await data(page).toEqual(['tea', 'tea', 'tea'])
})

test('each template language has a starter that runs, and what was typed is kept', async () => {
  const { page } = await openConsole('playground')
  await editor(page).fill('const: mine')
  const members = { Eval: 'totalCents', Collections: 'loans', JGD: 'orders', Pipe: 'celsius' }
  for (const [language, member] of Object.entries(members)) {
    await field(page, 'Start from').selectOption(`${language} template`)
    await textOf(field(page, 'Language')).toContain(`Detected: ${language}`)
    while (await button(page, 'Show more lines').count()) await button(page, 'Show more lines').click()
    await data(page).toHaveProperty(member)
  }
  await field(page, 'Start from').selectOption('Your own')
  await data(page).toBe('mine')
})

test('typing in a starter leaves the texts that were typed before, also after a reload', async () => {
  const { page } = await openConsole('playground')
  await editor(page).fill('const: first')
  await field(page, 'Start from').selectOption('Pipe template')
  await editor(page).fill('const: second')
  await page.reload()
  await data(page).toBe('second')
  await field(page, 'Start from').selectOption('Your own')
  await data(page).toBe('first')
})

test('an error has its place, and the caret can go there', async () => {
  const { page } = await openConsole('playground')
  await editor(page).fill('a: 1\nb: 2\nc: { $$eval: "a +" }\n')
  await textOf(page.getByRole('alert')).toMatch(/:3:\d+/)
  await button(page, 'Go to line 3').click()
  const caretLine = await editor(page).evaluate((area) => area.value.slice(0, area.selectionStart).split('\n').length)
  expect(caretLine).toBe(3)

  await editor(page).fill('a: 1\nc: { $$eval: "a + 1" }\n')
  await data(page).toEqual({ a: 1, c: 2 })
})

test('it reads no file and no address', async () => {
  const file = join(folder({ 'secret.json': { const: 'swordfish' } }), 'secret.json')
  const other = await listener((_request, response) => response.end('{"const":"swordfish"}'))
  const { page } = await openConsole('playground')
  for (const target of [file, `${other.url}/schema.json`]) {
    await editor(page).fill(JSON.stringify({ $ref: target }))
    await textOf(page.getByRole('alert')).toContain(target)
  }
  expect(other.received).toEqual([])
})
