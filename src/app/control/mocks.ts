/** The mocks of one server. */
import type { Mock } from '../../mock/mock.js'
import type { MockSummary } from './shapes.js'

export function listMocks(mocks: ReadonlyMap<string, Mock>): MockSummary[] {
  return [...mocks].map(([root, { blueprint, warnings }]) => {
    const { title, version, operations } = blueprint.api
    return { root, title, version, operations: operations.length, warnings: warnings.length }
  })
}
