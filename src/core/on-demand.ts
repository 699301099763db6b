/** Packages that most runs never need, and so should not wait for at the start. */
import { createRequire } from 'node:module'
import { assertSupportedNode } from './node-version.js'

// The library fails as it is imported, and not on the first request that needs one of these packages.
assertSupportedNode()

const require = createRequire(import.meta.url)

/** Gives a function that loads the package when it is first called. */
export function onDemand<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined
  return () => (loaded ??= require(name) as Exports)
}
