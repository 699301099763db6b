// The worst that a tenant can upload, each with the request that sets it off. The benchmark uses these too.
import { randomBytes } from 'node:crypto'

// Each pattern has a second, and its backreference leaves no way but backtracking.
const BACKTRACKING = {
  type: 'string',
  allOf: Array.from({ length: 300 }, (_, n) => ({ pattern: `^(a+)+\\1?(${n})?$` })),
}
const NEAR_MISS = `${'a'.repeat(60)}!`

const describing = (operation, more = {}) =>
  JSON.stringify({
    openapi: '3.1.0',
    info: { title: 'Hostile', version: '1' },
    paths: { '/it': { get: operation } },
    ...more,
  })
const answering = (schema) => ({
  responses: { 200: { description: 'ok', content: { 'application/json': { schema } } } },
})
const generating = (schema, more = {}) => ({ document: describing(answering(schema), more), path: '/it' })
const levels = (count, make) => Array.from({ length: count }, (_, level) => make(level))

export const HOSTILE = {
  'a pattern, validating': () => ({
    document: describing({
      ...answering({ type: 'string' }),
      parameters: [{ name: 'q', in: 'query', schema: BACKTRACKING }],
    }),
    path: `/it?q=${NEAR_MISS}`,
  }),
  'a pattern, generating': () => generating({ ...BACKTRACKING, enum: [NEAR_MISS] }),
  'a huge minItems': () => generating({ type: 'array', minItems: 1e9, items: { type: 'string' } }),
  'the largest list allowed': () =>
    generating({ type: 'array', minItems: 900_000, items: { type: 'string', format: 'email' } }),
  'a huge count': () => ({
    document: JSON.stringify({ users: { count: 1e9, item: { id: { gen: 'sequence' } } } }),
    path: '/users',
  }),
  'huge faker arguments': () =>
    generating({ type: 'array', minItems: 5000, items: { type: 'string', faker: { 'lorem.paragraphs': [9000] } } }),
  'references that double': () => {
    const next = (level) => ({ $ref: `#/components/schemas/s${level + 1}` })
    const schemas = Object.fromEntries(levels(60, (level) => [`s${level}`, { allOf: [next(level), next(level)] }]))
    return generating(next(-1), { components: { schemas: { ...schemas, s60: { type: 'string' } } } })
  },
  'YAML aliases': () => ({
    document: [
      'openapi: 3.1.0',
      'a0: &a0 [x]',
      ...levels(30, (n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
    ].join('\n'),
    path: '/it',
  }),
  '20 MB that will not compress': () =>
    generating({ type: 'string' }, { 'x-noise': randomBytes(15e6).toString('base64') }),
  '20 MB of small YAML values': () => ({
    document: `openapi: 3.1.0\npaths: { /it: { get: { responses: { 204: { description: ok } } } } }\nx-values:\n${'- a: 1\n'.repeat(2.9e6)}`,
    path: '/it',
  }),
}
