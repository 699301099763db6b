/** Finds operations that cannot be told apart, and parameters that a path has but does not declare. */
import { labelOf, type Operation } from '../../openapi/model.js'
import { expandedPath } from '../../openapi/paths.js'
import { undeclaredNames } from '../draft.js'
import type { DocumentFault } from './fault.js'

function* repeats(
  operations: readonly Operation[],
  keyOf: (operation: Operation) => string | undefined,
): Generator<[first: Operation, again: Operation]> {
  const firsts = new Map<string | undefined, Operation>()
  for (const operation of operations) {
    const key = keyOf(operation)
    const first = firsts.get(key)
    if (!first) firsts.set(key, operation)
    else if (key !== undefined) yield [first, operation]
  }
}

/** `/pets/mine` beside `/pets/{id}` is no collision, since the concrete path wins. */
const routeOf = (operation: Operation): string =>
  [
    operation.method,
    expandedPath(operation).replace(/\{[^}+*?#&]*\}/g, '{}'),
    ...operation.servers.map(({ url }) => url),
  ].join(' ')

export function* pathFaults(operations: readonly Operation[]): Generator<DocumentFault> {
  for (const [first, again] of repeats(operations, routeOf)) {
    const cause = `${labelOf(again)} matches the same requests as ${labelOf(first)}.`
    const remedy = 'Merge them, or change one path.'
    yield { severity: 'error', code: 'path-collision', pointer: again.pointer, cause, remedy }
  }
  for (const [first, again] of repeats(operations, ({ id }) => id)) {
    // Two paths may refer to one path item.
    if (again.pointer === first.pointer) continue
    const pointer = `${again.pointer}/operationId`
    const cause = `${labelOf(first)} has the operationId "${again.id}" too.`
    yield { severity: 'warning', code: 'duplicate-operation-id', pointer, cause, remedy: 'Rename one of them.' }
  }
  for (const operation of operations) {
    const { path, pointer } = operation
    for (const name of undeclaredNames(operation)) {
      const cause = `No parameter describes the {${name}} of ${path}.`
      yield { severity: 'warning', code: 'undeclared-parameter', pointer, cause, remedy: 'Add one with "in: path".' }
    }
  }
}
