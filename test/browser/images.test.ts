import { expect, test } from 'vitest'
import { api, listener, start } from '../support/mock.js'
import { open } from './support.js'

test.each([
  ['image/png', 64],
  ['image/jpeg', 8],
  ['image/gif', 1],
  ['image/webp', 1],
  ['image/svg+xml', 64],
  ['image/x-icon', 64],
])('a browser decodes the sample %s', async (type, side) => {
  const content = { [type]: { schema: { type: 'string', format: 'binary' } } }
  const mock = await start(api({ '/picture': { get: { responses: { 200: { description: 'ok', content } } } } }))
  const app = await listener((_request, response) => response.setHeader('content-type', 'text/html').end('<p>'))
  const page = await open(app.url)

  const decoded = await page.evaluate(async (address) => {
    const blob = await (await fetch(address)).blob()
    const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) })
    await image.decode()
    const { naturalWidth: width, naturalHeight: height } = image
    // A decoder may accept the header and give up on the pixels. That leaves the last one clear.
    const canvas = new OffscreenCanvas(width, height).getContext('2d')
    canvas.drawImage(image, 0, 0)
    return { type: blob.type, width, height, opacity: canvas.getImageData(width - 1, height - 1, 1, 1).data[3] }
  }, `${mock.url}/picture`)
  expect(decoded).toEqual({ type, width: side, height: side, opacity: 255 })
})
