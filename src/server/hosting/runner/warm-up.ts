/** Loads the libraries that most mocks need, so that no tenant's first request waits for them. */
import { readFile } from 'node:fs/promises'
import { DEFAULT_LIMITS } from '../../../documents/limits.js'
import { loadSealed } from '../../../hosting/sealed.js'
import { createBlueprint } from '../../../mock/blueprint.js'
import { Mock } from '../../../mock/mock.js'
import { DEFAULT_MOCK_OPTIONS } from '../../../mock/options.js'
import { MemorySessions } from '../../../mock/sessions/memory-sessions.js'

export async function warmUp(): Promise<void> {
  const sample = await readFile(new URL('../../../../specs/shop.yaml', import.meta.url))
  const document = await loadSealed('sample', sample, undefined, DEFAULT_LIMITS)
  const options = { ...DEFAULT_MOCK_OPTIONS, dynamic: true, security: false }
  const mock = new Mock(await createBlueprint(document, options), options, new MemorySessions(DEFAULT_LIMITS))
  for (const { method, path } of mock.blueprint.api.operations) {
    const request = { method, base: 'http://localhost', path: path.replace(/\{.*?\}/g, '1'), query: '', headers: {} }
    await mock.answer(await mock.inspect(request))
  }
}
