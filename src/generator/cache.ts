/** Generators by the hash of their document and options, so that equal documents share compiled plans and validators. */
import { createHash } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { getOrCreate } from '../core/get-or-create.js'
import { canonical, toJson } from '../core/json.js'
import type { Document } from '../documents/document.js'
import { Generator } from './generator.js'
import type { Settings } from './options.js'
import { hasPlugins, type SchemaExtensions } from './plugin.js'

/** A generator holds nothing that one value leaves for the next, so sharing it cannot be observed. */
const generators = new LRUCache<string, Generator>({
  max: 64,
  // This counts the documents' text. Parsed and planned, a document takes about ten times that.
  maxSize: 16 * 1024 * 1024,
  sizeCalculation: ({ document }) => Math.max(1, document.size),
})

export function generatorFor(
  document: Document,
  overrides: Settings = {},
  extensions: SchemaExtensions = {},
): Generator {
  // Functions cannot be hashed.
  if (hasPlugins(extensions)) return new Generator(document, overrides, extensions)
  const key = createHash('sha256')
    .update(`${document.hash} ${document.name} ${canonical(toJson(overrides))}`)
    .digest('hex')
  return getOrCreate(generators, key, () => new Generator(document, overrides))
}

/** Drops a replaced document's generator, or a file that is saved often would fill the cache with old versions. */
export function forgetGenerator(generator: Generator): void {
  for (const [key, cached] of generators) if (cached === generator) return void generators.delete(key)
}
