import { SpecimenError } from './diagnostic.js'
import { readManifest } from './package-file.js'

/** Faker is an ES module that is loaded with `require`, so a Node that cannot do that would fail on most requests. */
export function assertSupportedNode(): void {
  if (process.features.require_module) return
  throw new SpecimenError({
    code: 'unsupported-node',
    cause: `Specimen needs require() of ES modules, which this Node (${process.version}) lacks or has turned off.`,
    remedy: `Use Node ${readManifest().engines.node}.`,
  })
}
