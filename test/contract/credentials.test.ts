// A public route must not carry a run whose credentials open nothing.
import { expect, test } from 'vitest'
import { api, listener, NO_CONTENT } from '../support/mock.js'
import { fileOf, reported } from './reports.js'

const needing = (...security) => ({ get: { security, responses: NO_CONTENT } })
const securitySchemes = {
  token: { type: 'http', scheme: 'bearer' },
  key: { type: 'apiKey', in: 'header', name: 'X-Key' },
}
const DOCUMENT = api(
  {
    '/health': needing(),
    '/feed': needing({}, { token: [] }),
    '/mine': needing({ token: [] }),
    '/admin': needing({ token: [] }),
    '/meter': needing({ key: [] }),
  },
  { components: { securitySchemes } },
)

function statusFor({ url, headers }) {
  if (url === '/health' || url === '/feed') return 204
  if (url === '/meter') return headers['x-key'] === 'right' ? 204 : 403
  return headers.authorization !== 'Bearer right' ? 401 : url === '/admin' ? 403 : 204
}

async function errorsWith(flags) {
  const { url } = await listener((request, response) => response.writeHead(statusFor(request)).end())
  const { code, findings } = await reported(['test', fileOf(DOCUMENT), '--target', url, ...flags])
  return { code, errors: findings.filter(({ severity }) => severity === 'error') }
}

test.each([
  [['-H', 'Authorization: Bearer '], 'authorization are empty or malformed. Request must have "Authorization: Bearer'],
  [
    ['-H', 'Authorization: Bearer stale'],
    'authorization were accepted by no secured operation: the server answered 401',
  ],
  [['--param', 'X-Key='], 'x-key are empty or malformed'],
  [['-H', 'Authorization: Bearer right', '-H', 'X-Key: stale'], 'x-key were accepted by no secured operation'],
  [['-H', 'Authorization: Bearer right', '--path', '/meter', '--path', '/health'], 'the server answered 403'],
])('%j fails', async (flags, message) => {
  expect(await errorsWith(flags)).toMatchObject({
    code: 1,
    errors: [{ code: 'bad-credentials', message: expect.stringContaining(message) }],
  })
})

test.each([
  [[]],
  [['-H', 'X-Trace: 1']],
  [['-H', 'Authorization: Bearer right']],
  [['-H', 'Authorization: Bearer ', '--path', '/health']],
])('%j passes', async (flags) => {
  expect(await errorsWith(flags)).toEqual({ code: 0, errors: [] })
})
