// Builds and checkouts replace whole folders.
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { eventually, folder, serve } from '../support/command.js'
import { api, json, send } from '../support/mock.js'

const answering = (example) => JSON.stringify(api({ '/a': { get: { responses: { 200: json({}, { example }) } } } }))

function fill(path, text) {
  mkdirSync(path)
  writeFileSync(join(path, 'api.json'), text)
}

const REPLACEMENTS = {
  'made again at once'(path, text) {
    rmSync(path, { recursive: true })
    fill(path, text)
  },
  async 'made again later'(path, text, output) {
    rmSync(path, { recursive: true })
    await eventually(() => expect(output.stdout).toMatch(/last good version|leads nowhere|Reloaded/))
    fill(path, text)
  },
  'renamed over'(path, text) {
    fill(`${path}.new`, text)
    renameSync(path, `${path}.old`)
    renameSync(`${path}.new`, path)
  },
  'replaced by a link'(path, text) {
    fill(`${path}.new`, text)
    renameSync(path, `${path}.old`)
    symlinkSync(`${path}.new`, path)
  },
}

const LAYOUTS = {
  "the document's folder": { argument: 'out/api.json', root: '', textOf: answering },
  'the folder that is served': { argument: 'out', root: '/api', textOf: answering },
  'a folder that is referred to': { argument: 'main.json', root: '', textOf: JSON.stringify },
}

test.for(Object.keys(LAYOUTS).flatMap((layout) => Object.keys(REPLACEMENTS).map((way) => [layout, way])))(
  'reloading goes on, and the journal stays, after %s is %s',
  async ([layout, way]) => {
    const { argument, root, textOf } = LAYOUTS[layout]
    const cwd = folder({ 'out/api.json': textOf({ n: 1 }), 'main.json': answering({ $ref: 'out/api.json' }) })
    const { url, output } = await serve(['mock', argument], { cwd })
    const answers = (n) => eventually(async () => expect((await send(url, `${root}/a`)).json).toEqual({ n }))
    await send(url, `${root}/before`)

    await REPLACEMENTS[way](join(cwd, 'out'), textOf({ n: 2 }), output)
    await answers(2)
    // The first edit may be read along with the new folder.
    for (const n of [3, 4]) {
      writeFileSync(join(cwd, 'out/api.json'), textOf({ n }))
      await answers(n)
    }
    expect((await send(url, `${root}/_specimen/requests?path=/before`)).json).toHaveLength(1)
  },
)
