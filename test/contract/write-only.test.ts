import { expect, test } from 'vitest'
import { serve } from '../support/command.js'
import { api, json, listener, object, ref, send } from '../support/mock.js'
import { fileOf, reported, sendJson } from './reports.js'

const schemas = {
  Pin: { type: 'string', writeOnly: true },
  User: { type: 'object', properties: { pin: ref('Pin'), boss: ref('User') } },
  Card: object({ kind: { const: 'card' }, pin: ref('Pin') }),
  Map: object({ kind: { const: 'map' }, pin: { type: 'string' } }),
}
const answering = (schema) =>
  fileOf(api({ '/a': { get: { responses: { 200: json(schema) } } } }, { components: { schemas } }))
const serving = async (body) => (await listener((_request, response) => sendJson(response, body))).url
const pin = 'hush'

test.each([
  ['nested', ref('User'), { pin, boss: { boss: { pin } } }, ['/pin', '/boss/boss/pin']],
  ['in a list', { items: { allOf: [ref('User')] } }, [{}, { pin }, { pin }], ['/1/pin']],
  ['in a map', { additionalProperties: ref('User') }, { mira: { pin } }, ['/mira/pin']],
  [
    'in the branch that fits',
    { items: { oneOf: [ref('Card'), ref('Map')] } },
    [
      { kind: 'map', pin },
      { kind: 'card', pin },
    ],
    ['/1/pin'],
  ],
  ['under a condition', { if: { required: ['a'] }, then: ref('User') }, { a: 1, pin }, ['/pin']],
  ['shown by another branch that fits', { anyOf: [ref('User'), ref('Map')] }, { kind: 'map', pin }, []],
  ['absent', ref('User'), { boss: {} }, []],
])('test warns of each writeOnly property that is sent: %s', async (_name, schema, body, places) => {
  const { code, findings, stdout } = await reported(['test', answering(schema), '--target', await serving(body)])

  expect(findings).toMatchObject(
    places.map((place) => ({ severity: 'warning', code: 'writeOnly', at: `/response/body${place}` })),
  )
  expect(stdout).not.toContain(pin)
  expect(code).toBe(0)
})

test('--strict fails on it, unless --ignore names it', async () => {
  const args = ['test', answering(ref('User')), '--target', await serving({ pin }), '--strict']

  expect((await reported(args)).code).toBe(1)
  expect(await reported([...args, '--ignore', 'writeOnly'])).toMatchObject({
    code: 0,
    findings: [],
    stdout: expect.stringContaining('Ignored 1 finding.'),
  })
})

test('the proxy passes the answer on, and fails a strict run', async () => {
  const args = ['proxy', answering(ref('User')), await serving({ pin }), '--errors', '--strict']
  const { url, child, exited, output } = await serve(args)
  const { status, headers } = await send(url, '/a')
  child.kill('SIGTERM')

  expect(JSON.parse(headers['sl-violations'])).toMatchObject([
    { severity: 'Warning', location: ['response', 'body', 'pin'] },
  ])
  expect([status, await exited]).toEqual([200, 1])
  expect(output.stdout).not.toContain(pin)
})
