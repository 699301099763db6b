import { expect, test } from 'vitest'
import { useDatabase } from './database.js'
import { KETTLE, saying, serveHost, SHOP_TEXT } from './host.js'

const database = useDatabase()

test('all that was acknowledged outlives a kill -9 among uploads and writes', { timeout: 120_000 }, async () => {
  const where = database.url ? ['--database-url', database.url] : ['--data', database.folder]
  const first = await serveHost([...where, '--runners', '1'])
  await first.push('a/shop/main', SHOP_TEXT, 'stateful=true')
  const [branches, records] = [[], []]
  let next = 0
  const upload = async (name = `b${next++}`) => {
    if ((await first.tryPush(`a/words/${name}`, saying(name))).status === 201) branches.push(name)
  }
  const write = async () => {
    const { status, json } = await first.mock('a/shop/main', '/products', {
      json: { ...KETTLE, name: `Kettle ${next++}` },
    })
    if (status === 201) records.push(json)
  }
  const untilKilled = async (work) => {
    for (;;) {
      await work()
      if (branches.length >= 10 && records.length >= 20) first.child.kill('SIGKILL')
    }
  }
  const ends = await Promise.allSettled([upload, upload, write, write, write].map(untilKilled))
  expect(ends.map(({ reason }) => reason.code)).toEqual(ends.map(() => expect.stringMatching(/^E(CONN|PIPE)/)))
  await first.exited

  const second = await serveHost([...where, '--runners', '1'])
  const listed = (await second.call('GET', '/projects/a/words/branches')).json.map(({ name }) => name)
  expect(listed).toEqual(expect.arrayContaining(branches))
  // One that was under way is either whole or not there.
  for (const name of listed) expect((await second.mock(`a/words/${name}`, '/it')).json).toBe(name)
  expect((await second.control('a/shop/main', '/state')).json.resources.products).toEqual(
    expect.arrayContaining(records),
  )
})
