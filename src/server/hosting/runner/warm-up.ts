/** Loads the libraries that most mocks need, so that no tenant's first request waits for them. */
import { DEFAULT_LIMITS } from '../../../documents/limits.js'
import { loadSealed } from '../../../hosting/sealed.js'
import { createBlueprint } from '../../../mock/blueprint.js'
import { Mock } from '../../../mock/mock.js'
import { DEFAULT_MOCK_OPTIONS } from '../../../mock/options.js'
import { MemorySessions } from '../../../mock/sessions/memory-sessions.js'

const SAMPLE = `
type: array
minItems: 20
items:
  required: [id, name, email, createdAt, price, code, city]
  properties:
    id: { type: string, format: uuid }
    name: { type: string }
    email: { type: string, format: email }
    createdAt: { type: string, format: date-time }
    price: { type: number, minimum: 0 }
    code: { type: string, pattern: '^[A-Z]{3}$' }
    city: { type: string, faker: location.city }
`

export async function warmUp(): Promise<void> {
  const document = await loadSealed('sample', Buffer.from(SAMPLE), 'schema', DEFAULT_LIMITS)
  const blueprint = await createBlueprint(document, DEFAULT_MOCK_OPTIONS)
  const mock = new Mock(blueprint, DEFAULT_MOCK_OPTIONS, new MemorySessions(DEFAULT_LIMITS))
  await mock.answer(await mock.inspect({ method: 'GET', base: 'http://localhost', path: '/', query: '', headers: {} }))
}
