/** Follows a path through the template, working out only the markers that lie on the way. */
import { isContainer, isObject, own, preview } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { follow, readsRequest, refuseRequest, requestKeys, type PathKey } from '../paths.js'
import type { Coroutine, EvalNode, Evaluate, Evaluation, Marker } from './evaluation.js'
import type { EvalPath } from './parse.js'

/** Takes one step of a path, into the children of a node or into a value. */
function stepInto<T>(
  container: T[] | Record<string, T> | undefined,
  key: PathKey,
  { written }: EvalPath,
  location: TemplateLocation,
): T {
  const cannot = `The path ${written} cannot be followed:`
  if (typeof key === 'number') {
    if (!Array.isArray(container)) {
      throw location.error(`${cannot} the index ${key} needs an array.`, `For an object's key, write ["${key}"].`)
    }
    const element = container.at(key)
    if (element !== undefined) return element
    throw location.error(`${cannot} there is no index ${key}.`, `The array has ${container.length}, counted from 0.`)
  }
  if (container === undefined || Array.isArray(container)) {
    throw location.error(`${cannot} the field "${key}" needs an object.`, 'Check the step before it.')
  }
  const member = own(container, key)
  if (member !== undefined) return member
  if (written.startsWith('request')) refuseRequest(location, key)
  throw location.unknown(`${cannot} there is no field "${key}".`, key, Object.keys(container))
}

function hasField(node: EvalNode | undefined, key: PathKey | undefined): boolean {
  const members = node?.kind === 'data' ? node.value : node?.kind === 'container' && node.children
  return typeof key === 'string' && isObject(members) && Object.hasOwn(members, key)
}

function startOf(path: EvalPath, first: PathKey | undefined, marker: Marker, root: EvalNode): EvalNode {
  const { written, up } = path
  if (up === undefined) {
    if (!hasField(root, first) && hasField(marker.parent, first)) {
      const cause = `The path ${written} starts at the top of the document, which has no field "${first}".`
      throw marker.location.error(cause, `Did you mean "super.${written}"?`, 'unknown-name')
    }
    return root
  }
  if (up === 0 && first === undefined) return marker
  if (up === 0 && marker.extras && hasField(marker.extras, first)) return marker.extras
  let node: EvalNode | undefined = marker
  for (let level = 0; level < Math.max(up, 1); level++) node = node?.parent
  if (node) return node
  throw marker.location.error(`The path ${written} leads above the top of the document.`, 'Go up fewer levels.')
}

interface Lookup {
  path: EvalPath
  steps: (PathKey | Evaluate)[]
  marker: Marker
  root: EvalNode
}

function* keysOf({ path, steps, marker }: Lookup, evaluation: Evaluation): Coroutine<PathKey[]> {
  const keys: PathKey[] = []
  for (const step of steps) {
    const key = typeof step === 'function' ? yield* step(evaluation) : step
    if (typeof key !== 'string' && !(typeof key === 'number' && Number.isInteger(key))) {
      const cause = `The path ${path.written} has ${preview(key)} between brackets.`
      throw marker.location.error(cause, 'Use a string for a key, or an integer for an index.')
    }
    keys.push(key)
  }
  return keys
}

function* readRequest(lookup: Lookup, evaluation: Evaluation): Coroutine {
  const keys = yield* keysOf(lookup, evaluation)
  evaluation.needsRealRun()
  return follow(evaluation.run.request, requestKeys(keys.slice(1), lookup.marker.location))
}

function* readDocument(lookup: Lookup, evaluation: Evaluation): Coroutine {
  const { path, marker, root } = lookup
  const keys = yield* keysOf(lookup, evaluation)
  let node = startOf(path, keys[0], marker, root)
  let taken = 0
  for (const key of keys) {
    if (node.kind !== 'container') break
    node = stepInto(node.children, key, path, marker.location)
    taken++
  }
  let value = node.kind === 'data' ? node.value : yield node
  for (const key of keys.slice(taken))
    value = stepInto(isContainer(value) ? value : undefined, key, path, marker.location)
  return value
}

export function compilePath(path: EvalPath, marker: Marker, root: EvalNode): Evaluate {
  const steps = path.steps.map((step) => (typeof step === 'object' ? compilePath(step, marker, root) : step))
  const lookup = { path, steps, marker, root }
  const [first, second] = path.steps.map((step) => (typeof step === 'object' ? undefined : step))
  if (path.up !== undefined || !readsRequest(marker.location, first, second, hasField(root, first))) {
    return (evaluation) => readDocument(lookup, evaluation)
  }
  if (second !== undefined) requestKeys([second], marker.location)
  return (evaluation) => readRequest(lookup, evaluation)
}
