/** Loads and exercises the code that most mocks need, so that no tenant's first request waits for it. */
import { DEFAULT_OPTIONS } from '../../config/resolve.js'
import { DEFAULT_LIMITS } from '../../core/limits.js'
import { createBlueprint } from '../../mock/blueprint.js'
import { Mock } from '../../mock/mock.js'
import { MemorySessions } from '../../mock/sessions/memory-sessions.js'
import { loadSealed } from '../../sandbox/sealed.js'

const SAMPLE = `
openapi: 3.1.0
info: { title: Sample, version: '1' }
components:
  schemas:
    Product:
      required: [id, name]
      properties:
        id: { type: integer, readOnly: true }
        name: { type: string }
        description: { type: string }
        email: { type: string, format: email }
        createdAt: { type: string, format: date-time }
        price: { type: number, minimum: 0 }
        code: { type: string, pattern: '^[A-Z]{3}$' }
        city: { type: string, faker: location.city }
paths:
  /products:
    get:
      parameters: [{ name: limit, in: query, schema: { type: integer } }]
      responses:
        200:
          description: Many.
          content: { application/json: { schema: { type: array, items: { $ref: '#/components/schemas/Product' } } } }
    post:
      requestBody: &one
        description: One.
        content: { application/json: { schema: { $ref: '#/components/schemas/Product' } } }
      responses: { 201: *one }
  /products/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
    patch: { requestBody: *one, responses: { 200: *one } }
`

const common = { base: 'http://localhost', query: 'limit=20', headers: { 'content-type': 'application/json' } }
const body = Buffer.from('{"name":"Kettle"}')
const REQUESTS = [
  { ...common, method: 'GET', path: '/products' },
  { ...common, method: 'POST', path: '/products', body },
  { ...common, method: 'PATCH', path: '/products/1', body },
]

export async function warmUp(): Promise<void> {
  const document = await loadSealed('sample', Buffer.from(SAMPLE), undefined, DEFAULT_LIMITS)
  const blueprint = await createBlueprint(document, DEFAULT_OPTIONS)
  for (const stateful of [false, true]) {
    const mock = new Mock(blueprint, { ...DEFAULT_OPTIONS, stateful }, new MemorySessions(DEFAULT_LIMITS))
    for (const request of REQUESTS) await mock.respond(await mock.inspect(request))
  }
}
