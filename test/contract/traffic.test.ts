import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folder, serve } from '../support/command.js'
import { api, listener, NO_CONTENT, send } from '../support/mock.js'
import { fileOf, readReport } from './reports.js'

test('each undocumented status is a case of its own, also where --errors answers 500 for them all', async () => {
  const statuses = [201, 202, 201]
  const upstream = await listener((_request, response) => response.writeHead(statuses.shift()).end())
  const file = join(folder(), 'report.json')
  const document = fileOf(api({ '/it': { get: { responses: NO_CONTENT } } }))
  const { url, child, exited } = await serve(['proxy', document, upstream.url, '--errors', '--report', `json:${file}`])
  for (let count = 0; count < 3; count++) expect((await send(url, '/it')).status).toBe(500)
  child.kill('SIGTERM')
  await exited

  expect(readReport(file).findings).toMatchObject([
    { code: 'status', message: expect.stringContaining('got 201'), count: 2 },
    { code: 'status', message: expect.stringContaining('got 202') },
  ])
})
