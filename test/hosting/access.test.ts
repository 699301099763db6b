import { beforeAll, describe, expect, test } from 'vitest'
import { api, json, send } from '../support/mock.js'
import { clientOf, saying, SHOP_TEXT, useHost } from './host.js'

const host = useHost({ controlOrigins: ['http://localhost:5173'] })

const BODIES = {
  createToken: { workspace: 'acme', project: 'theirs', access: 'read' },
  changeProject: { private: true },
  changeSettings: { dynamic: true },
  pushDocument: saying('defaced'),
  addStub: { respond: { status: 503 } },
  loadState: {},
}

/** Every route that the two descriptions have, aimed at acme/theirs. */
async function everyRoute(tokenId) {
  const values = { workspace: 'acme', project: 'theirs', branch: 'main', id: tokenId }
  const routesOf = ({ paths }, root) =>
    Object.entries(paths).flatMap(([template, item]) =>
      Object.entries(item)
        .filter(([, operation]) => operation.operationId)
        .map(([method, { operationId }]) => ({
          name: `${root && 'control '}${operationId}`,
          path: root + template.replace(/\{(\w+)\}/g, (_, name) => values[name]),
          request: { method: method.toUpperCase(), json: BODIES[operationId] },
        })),
    )
  return [
    ...routesOf((await host.call('GET', '/hosting.json')).json, ''),
    ...routesOf((await host.control('acme/theirs/main', '/control.json')).json, '/mocks/acme/theirs/main'),
  ]
}

describe('on every route', () => {
  const OPEN = ['getHealth', 'getHostingDescription', 'control getHealth']
  let theirs, routes, before
  const picture = () =>
    Promise.all(
      ['/projects/acme/theirs', '/projects/acme/theirs/branches'].map(
        async (path) => (await host.call('GET', path)).text,
      ),
    )
  beforeAll(async () => {
    await host.push('acme/theirs/main', SHOP_TEXT)
    theirs = await host.grant({ workspace: 'acme', project: 'theirs', access: 'read' })
    routes = (await everyRoute(theirs.id)).filter(({ name }) => !OPEN.includes(name))
    before = await picture()
    expect(routes.length).toBeGreaterThan(30)
  })

  async function statuses(ask) {
    const answers = {}
    for (const { name, path, request } of routes) answers[name] = (await ask(path, request)).status
    expect(await picture()).toEqual(before)
    expect((await theirs.call('GET', '/token')).status).toBe(200)
    return answers
  }
  const all = (status) => Object.fromEntries(routes.map(({ name }) => [name, status]))

  test('no token, or a wrong one, is refused', async () => {
    expect(await statuses((path, request) => send(host.url, path, request))).toEqual(all(401))
    expect(await statuses(clientOf(host.url, 'specimen_guess').withToken)).toEqual(all(401))
  })

  test.each([
    ['another project', { workspace: 'acme', project: 'ours' }],
    ['a project whose name it starts with', { workspace: 'acme', project: 'their' }],
    ['its namesake in another workspace', { workspace: 'other', project: 'theirs' }],
    ['another workspace', { workspace: 'other' }],
  ])('the token of %s can do nothing', async (_whose, scope) => {
    const stranger = await host.grant({ ...scope, access: 'write' })
    const ownLists = { getOwnToken: 200, listTokens: 200, listWorkspaces: 200, listProjects: 200 }

    expect(await statuses(stranger.withToken)).toEqual({ ...all(403), ...ownLists, revokeToken: 404 })
    expect((await stranger.call('GET', '/tokens')).text).not.toContain(theirs.id)
    expect((await stranger.call('GET', '/projects')).json).not.toContainEqual(
      expect.objectContaining({ workspace: 'acme', name: 'theirs' }),
    )
    expect((await stranger.call('GET', '/workspaces')).json).toMatchObject([{ name: scope.workspace }])
    expect((await stranger.call('GET', '/projects/acme/%74heirs/branches')).status).toBe(403)
  })

  test('a read token reads its own project, and changes nothing', async () => {
    const answers = await statuses(theirs.withToken)
    const refused = routes.filter(({ name }) => answers[name] === 403).map(({ name }) => name)
    const expected = routes.filter(({ name, request }) =>
      request.method === 'GET' ? name.endsWith('getMetrics') : name !== 'control generateData',
    )

    expect(refused).toEqual(expected.map(({ name }) => name))
    expect(answers).toMatchObject({ getDocument: 200, 'control listRequests': 200 })
  })
})

test('a token makes others only within its own scope, and a revoked one stops at once', async () => {
  const team = await host.grant({ name: 'team', workspace: 'team', access: 'write' })
  const pipeline = await team.grant({ name: 'ci', workspace: 'team', project: 'shop', access: 'write' })
  await pipeline.push('team/shop/main', saying('x'))

  expect((await pipeline.call('GET', '/token')).json).toMatchObject({ name: 'ci', project: 'shop', createdBy: team.id })
  expect((await pipeline.call('POST', '/tokens', { workspace: 'team', access: 'read' })).status).toBe(403)
  expect((await team.call('POST', '/tokens', { access: 'read' })).status).toBe(403)
  expect((await pipeline.call('DELETE', `/tokens/${team.id}`)).status).toBe(404)
  expect((await team.call('GET', '/tokens')).text).not.toContain('specimen_')
  await team.call('DELETE', `/tokens/${pipeline.id}`)
  expect((await pipeline.tryPush('team/shop/main', saying('y'))).status).toBe(401)
})

describe('a private mock', () => {
  test('takes its key in a header of its own, and leaves Authorization to the API', async () => {
    await host.push('private/shop/main', SHOP_TEXT, 'private=true')
    const { token } = await host.grant({ workspace: 'private', project: 'shop', access: 'read' })
    const stranger = await host.grant({ workspace: 'private', project: 'other', access: 'write' })
    const ask = (headers) => host.mock('private/shop/main', '/customers', { headers })

    expect((await ask({ authorization: `Bearer ${token}` })).json.detail).toContain('Specimen-Key')
    expect((await ask({ 'specimen-key': stranger.token })).status).toBe(403)
    expect(await ask({ 'specimen-key': token })).toMatchObject({ status: 401, json: { code: 401 } })
    expect((await ask({ 'specimen-key': token, authorization: 'Bearer any' })).status).toBe(200)
  })

  test('is not made public by a misspelt setting', async () => {
    const { status, json } = await host.tryPush('private/slip/main', SHOP_TEXT, 'privat=true')

    expect([status, json.detail]).toEqual([422, 'There is no setting "privat". Did you mean "private"?'])
    expect((await host.mock('private/slip/main', '/products')).status).toBe(404)
  })

  test('is what every branch of a private project is', async () => {
    await host.push('private/all/main', saying('x'))
    expect((await host.mock('private/all/main', '/it')).status).toBe(200)
    await host.call('PATCH', '/projects/private/all', { private: true })
    await host.push('private/all/later', saying('x'), 'private=false')

    for (const branch of ['main', 'later']) expect((await host.mock(`private/all/${branch}`, '/it')).status).toBe(401)
  })

  test('can be used by a page, which can also read why it was refused', async () => {
    await host.push('private/cors/main', saying('x'), 'private=true')
    const origin = 'http://app.test'
    const asking = { origin, 'access-control-request-method': 'GET', 'access-control-request-headers': 'specimen-key' }
    const preflight = await host.mock('private/cors/main', '/it', { method: 'OPTIONS', headers: asking })
    const refusal = await host.mock('private/cors/main', '/it', { headers: { origin } })

    expect([preflight.status, preflight.headers['access-control-allow-headers']]).toEqual([204, 'specimen-key'])
    expect([refusal.status, refusal.headers['access-control-allow-origin']]).toEqual([401, origin])
  })

  test("never shows its key to the tenant's template", async () => {
    const echo = json(undefined, { 'x-template': { headers: { $$eval: 'request.header' } } })
    await host.push('private/echo/main', api({ '/it': { get: { responses: { 200: echo } } } }), 'private=true')
    const { token } = await host.grant({ access: 'read' })
    const { text } = await host.mock('private/echo/main', '/it', { headers: { 'specimen-key': token, other: 'seen' } })

    expect([text.includes('seen'), text.includes(token)]).toEqual([true, false])
  })
})

test('only pages at a listed origin may read the hosting API', async () => {
  const allowed = async (origin) =>
    (await host.withToken('/_specimen/token', { headers: { origin } })).headers['access-control-allow-origin']

  expect([await allowed('http://localhost:5173'), await allowed('http://app.test')]).toEqual([
    'http://localhost:5173',
    undefined,
  ])
})

test('the console needs no token, and a browser is sent there', async () => {
  await host.push('acme/console/main', saying('x'))
  for (const root of ['', '/mocks/acme/console/main']) {
    const { headers } = await send(host.url, `${root}/`, { headers: { accept: 'text/html' } })
    const page = await send(host.url, headers.location)

    expect([headers.location, page.status]).toEqual([`${root}/_specimen/`, 200])
    expect(page.headers['content-security-policy']).toContain("script-src 'self'")
  }
})
