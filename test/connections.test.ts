// Clients that use their connection in unusual ways.
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { expect, test, vi } from 'vitest'
import { eventually, SHOP } from './support/command.js'
import { start } from './support/mock.js'

const MUG = '{"name":"Mug","category":"kitchen","price":9}'
const post = (length) =>
  `POST /products HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer t\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n\r\n`
const socketTo = ({ url }) => connect(Number(new URL(url).port), '127.0.0.1')

test.for([
  ['GET /products/1 HTTP/1.0\r\n\r\n', 200],
  [post(MUG.length) + MUG, 201],
])('one that closes its side after the request, as netcat does, is answered: %j', async ([request, status]) => {
  const mock = await start(SHOP)

  expect(await text(socketTo(mock).end(request))).toContain(`HTTP/1.1 ${status} `)
})

test('pipelined requests are answered in order', async () => {
  const mock = await start(SHOP)
  const socket = socketTo(mock)
  socket.write('GET /products/1?__delay=30 HTTP/1.1\r\nHost: x\r\n\r\n')
  socket.write('GET /products/2 HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n')

  expect((await text(socket)).match(/"id":\d+/g)).toEqual(['"id":1', '"id":2'])
})

test('one that leaves in the middle of its body is journalled as refused', async () => {
  const mock = await start(SHOP)
  const socket = socketTo(mock)
  socket.write(`${post(5000)}{"na`, () => socket.destroy())

  await eventually(async () => expect(await mock.requests()).toMatchObject([{ method: 'POST', status: 400 }]))
})

test("a mock answers under a test's fake timers", async ({ onTestFinished }) => {
  const mock = await start(SHOP)
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())

  expect((await mock.send('/products/1')).status).toBe(200)
})
