import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { describe, expect, test } from 'vitest'
import { eventually, folder, ROOT, run, SHOP } from '../support/command.js'
import { api, json, listener, send } from '../support/mock.js'
import { processes } from '../support/processes.js'
import { ADMIN, answering, clientOf, saying, serveHost, useHost } from './host.js'
import { HOSTILE } from './hostile.js'

describe('serve', () => {
  test('shows an admin token once, stores only its hash, and keeps its folder to itself', async () => {
    const data = folder()
    const start = () =>
      serveHost(['--data', data, '--runners', '1', '--public-url', 'https://mocks.test'], { SPECIMEN_ADMIN_TOKEN: '' })
    const first = await start()
    const [token] = /specimen_\S+/.exec(first.output.stdout)
    const { url } = await clientOf(first.url, token).push('a/b/main', saying('kept'))

    expect(url).toBe('https://mocks.test/mocks/a/b/main')
    expect(first.output.stdout).toContain('The console is at https://mocks.test/_specimen/')
    expect((await first.call('GET', '/token')).status).toBe(401)
    expect(await run(['serve', '--data', data, '-p', '0'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('is using this folder'),
    })
    await first.mock('a/b/main', '/it')
    first.child.kill('SIGTERM')
    expect(await first.exited).toBe(0)
    for (const name of readdirSync(data)) expect(readFileSync(join(data, name)).includes(token)).toBe(false)

    const second = await start()
    expect(second.output.stdout).not.toContain('specimen_')
    expect((await clientOf(second.url, token).control('a/b/main', '/requests')).json).toMatchObject([
      { response: { body: '"kept"' } },
    ])
  })

  test('leaves no runner behind when it is killed, not even one in a loop', async () => {
    const host = await serveHost(['--data', folder(), '--runners', '1', '--time-limit', '600s'])
    const { document, path } = HOSTILE['a pattern, validating']()
    await host.push('a/b/main', document)
    const runners = () => processes().filter(({ parent }) => parent === host.child.pid)
    const lowered = () => runners().filter(({ nice }) => nice === 10).length
    const before = lowered()
    const attack = host.mock('a/b/main', path).catch(() => undefined)
    await eventually(() => expect(lowered()).toBeGreaterThan(before))
    const ids = runners().map(({ id }) => id)
    host.child.kill('SIGKILL')
    await attack

    await eventually(() => expect(processes().filter(({ id, state }) => ids.includes(id) && state !== 'Z')).toEqual([]))
  })

  test('starts on a backup that was made while it ran, and not on a damaged file', async () => {
    const [data, restored] = [folder(), folder()]
    const host = await serveHost(['--data', data, '--runners', '1'])
    await host.push('a/b/main', saying('saved'))
    const backup = join(restored, 'specimen.db')
    const reader = new Sqlite(join(data, 'specimen.db'))
    reader.exec(`vacuum into '${backup}'`)
    reader.close()
    const bytes = readFileSync(backup)
    await host.push('a/b/main', saying('later'))

    expect((await (await serveHost(['--data', restored])).mock('a/b/main', '/it')).json).toBe('saved')
    const lastPageLost = Buffer.from(bytes).fill(1, bytes.length - 4096)
    for (const files of [
      { 'specimen.db': lastPageLost, 'specimen.db-wal': '' },
      { 'specimen.db': 'not SQLite'.repeat(99) },
    ])
      expect(await run(['serve', '--data', folder(files), '-p', '0'])).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/specimen\.db: The database is damaged.*backup/s),
      })
  })

  test('logs and counts the requests that it refuses for their token, and shows no token', async () => {
    const host = await serveHost(['--data', folder(), '--runners', '1'])
    await host.push('a/b/main', saying('secret'), 'private=true')
    const { json } = await host.mock('a/b/main', '/it?key=hunter2', { headers: { 'specimen-key': 'hunter2' } })
    await clientOf(host.url, 'hunter2').call('GET', '/projects')
    await (await host.grant({ workspace: 'other', access: 'write' })).call('GET', '/projects/a/b')
    await host.mock('a/b/gone', '/it')

    expect(json.detail).toContain('this key is unknown')
    expect((await host.call('GET', '/metrics')).text.match(/^specimen_(refusals|database).*/gm)).toEqual([
      'specimen_refusals_total{status="401"} 2',
      'specimen_refusals_total{status="403"} 1',
      'specimen_refusals_total{status="404"} 1',
      'specimen_database_up 1',
    ])
    await eventually(() => expect(host.output.stdout).toMatch(/main\/it 401.*projects 401.*projects\/a\/b 403/s))
    for (let count = 0; count < 50; count++) await send(host.url, '/_specimen/tokens/hunter2', { method: 'DELETE' })
    await host.push('a/b/last', saying('last'))
    await eventually(() => expect(host.output.stdout).toContain('branches/last'))
    expect(host.output.stdout.match(/for its token/g).length).toBeLessThanOrEqual(40)
    expect(host.output.stdout).not.toContain('hunter2')
  })

  test.each([
    [['--database-url', 'mysql://user:hunter2@db/mocks'], 'not a PostgreSQL URL'],
    [['--database-url', 'postgres://user:hunter2#/x@127.0.0.1/mocks'], 'Percent-encode its password'],
    [['--data', join(SHOP, 'data')], 'Give --data a folder'],
    [['--storage-limit', 'lots'], 'Give a size such as 100MB'],
  ])('refuses %j', async (args, message) => {
    const { code, stderr } = await run(['serve', ...args])

    expect([code, stderr]).toEqual([2, expect.stringContaining(message)])
    expect(stderr).not.toContain('hunter2')
  })
})

describe('push', () => {
  const host = useHost({ runners: 1 })
  const push = (file, args = [], env = {}) =>
    run(['push', file, '--to', host.url, '--project', 'acme/shop', ...args], { env: { SPECIMEN_TOKEN: ADMIN, ...env } })

  test('bundles a document, and prints only the URL of its mock', async () => {
    const files = folder({
      'api.json': answering({ $ref: 'parts/id.yaml' }),
      'parts/id.yaml': 'const: 9007199254740993',
    })
    const { code, stdout, stderr } = await push(join(files, 'api.json'), ['--branch', 'feature/x'])

    expect([code, stdout, stderr]).toEqual([0, `${host.url}/mocks/acme/shop/feature%2Fx\n`, ''])
    expect((await send(stdout.trim(), '/it')).text).toBe('9007199254740993')
  })

  test('sends a template, with settings', async () => {
    const args = [
      '--branch',
      'jgd',
      '--json',
      '-d',
      '--no-private',
      '--seed',
      'a&b',
      '--delay',
      '1-2',
      '--expires-in',
      '2d',
    ]
    const { stdout } = await push(join(ROOT, 'specs/templates/shop.jgd'), args)

    expect(JSON.parse(stdout).settings).toEqual({
      dynamic: true,
      private: false,
      seed: 'a&b',
      delay: [1, 2],
      expiresIn: 172_800,
    })
  })

  test("points the host's warnings at the file and line that they came from", async () => {
    const part = 'description: ok\ncontent:\n  text/plain:\n    examples:\n      far: { externalValue: far.txt }\n'
    const paths = { '/it': { get: { responses: { 200: { $ref: 'part.yaml' } } } } }
    const { code, stderr } = await push(
      join(folder({ 'api.json': { ...saying(''), paths }, 'part.yaml': part }), 'api.json'),
    )

    expect([code, stderr]).toEqual([0, expect.stringMatching(/^warning: .*part\.yaml:5:.*externalValue/)])
  })

  test('lets another example or the schema answer in place of an externalValue', async () => {
    const far = { externalValue: 'far.json' }
    const get = (examples) => ({
      get: { responses: { 200: json({ enum: ['near', 'made'], default: 'made' }, { examples }) } },
    })
    const files = folder({ 'api.json': api({ '/a': get({ far }), '/b': get({ far, near: { value: 'near' } }) }) })
    const url = (await push(join(files, 'api.json'), ['--branch', 'far'])).stdout.trim()

    expect([(await send(url, '/a')).json, (await send(url, '/b')).json]).toEqual(['made', 'near'])
  })

  test("places a mock's errors by pointer in a bundle, and by line in a lone file", async () => {
    const failing = (template) => api({ '/it': { get: { responses: { 200: json({}, { 'x-template': template }) } } } })
    const template = { '|n': 'nothing()' }
    const files = folder({ 'two.json': failing({ $ref: 't.json' }), 't.json': template, 'one.json': failing(template) })
    const detailOf = async (name) =>
      (await send((await push(join(files, name), ['--branch', name])).stdout.trim(), '/it')).json.detail

    expect(await detailOf('two.json')).toMatch(/^two\.json at #\/x-specimen-files\/t\.json\/\|n: /)
    expect(await detailOf('one.json')).toMatch(/^one\.json:1:\d+ at #\/paths/)
  })

  test('says when written records outlast a change, and how to reset them', async () => {
    const notes = (count) => ({ notes: { count, item: { text: 'hello' } } })
    const files = folder({ '1.json': notes(1), '5.json': notes(5) })
    const warningOf = async (name) => (await push(join(files, name), ['--branch', 'kept'])).stderr
    const count = async () => (await host.mock('acme/shop/kept', '/notes')).json.length

    expect([await warningOf('5.json'), await warningOf('1.json')]).toEqual(['', ''])
    await host.mock('acme/shop/kept', '/notes', { json: {} })
    expect(await warningOf('1.json')).toBe('')
    expect(await warningOf('5.json')).toContain(`POST ${host.url}/mocks/acme/shop/kept/_specimen/reset`)
    expect(await count()).toBe(2)
    await host.control('acme/shop/kept', '/reset', { method: 'POST' })
    expect(await count()).toBe(5)
  })

  test('says which file is missing', async () => {
    const { code, stderr } = await push(join(folder({ 'api.json': answering({ $ref: 'gone.yaml' }) }), 'api.json'))

    expect([code, stderr]).toEqual([2, expect.stringMatching(/api\.json:1.*gone\.yaml: /)])
  })

  test('gives each use of one dangling reference its own line', async () => {
    const schema = "schema:\n  anyOf:\n    - $ref: '#/Gone'\n    - $ref: '#/Gone'\n"
    const files = folder({
      'api.yaml': `openapi: 3.1.0\npaths: { /it: { get: { responses: { 200: { description: ok, content: { application/json: { schema: { $ref: '#/schema' } } } } } } } }\n${schema}`,
    })
    const { stderr } = await push(join(files, 'api.yaml'))

    expect(stderr.match(/api\.yaml:\d+/g)).toEqual(['api.yaml:5', 'api.yaml:6'])
  })

  test('says what is wrong with a token', async () => {
    expect((await push(SHOP, [], { SPECIMEN_TOKEN: '' })).stderr).toContain('Set SPECIMEN_TOKEN')
    expect((await push(SHOP, ['--token', `Bearer ${ADMIN}`])).stderr).toContain('without "Bearer"')
    expect(await push(SHOP, ['--token', 'wrong'])).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/401: This token is unknown.*may write to acme\/shop/),
    })
  })

  test('says when the host does not speak TLS', async () => {
    expect((await push(SHOP, ['--to', host.url.replace('http', 'https')])).stderr).toContain('Start --to with http://')
  })

  test('does not follow a redirect with its token', async () => {
    const elsewhere = await listener()
    const moved = await listener((_request, response) => response.writeHead(307, { location: elsewhere.url }).end())
    const { code, stderr } = await push(SHOP, ['--to', moved.url])

    expect([code, stderr, elsewhere.received]).toEqual([2, expect.stringContaining('answered 307'), []])
  })
})
