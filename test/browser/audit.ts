import axe from 'axe-core'
import { expect } from 'vitest'
import { NARROW } from './support.js'

/** Runs axe on what the page shows now, in both themes, and once more in a narrow window. */
export async function audit(page) {
  const wide = page.viewportSize()
  // The page's policy refuses a script element, but not the debugger.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  for (const [colorScheme, size] of [
    ['light', wide],
    ['dark', wide],
    ['light', NARROW],
  ]) {
    await page.emulateMedia({ colorScheme })
    await page.setViewportSize(size)
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }))
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`))
    const overflowing = await page.evaluate(() =>
      [...document.querySelectorAll('html, main, .detail, .list, dialog')]
        .filter((element) => element.scrollWidth > element.clientWidth)
        .map((element) => `${element.localName}.${element.className} scrolls sideways`),
    )
    expect.soft([...serious, ...overflowing], `${page.url()}, ${colorScheme}, ${size.width} wide`).toEqual([])
  }
  await page.setViewportSize(wide)
}
