/** Compiles a JGD string, looking each key up among the context, a plugin's keys and the built-in ones. */
import { asText, own, type Json } from '../../documents/json.js'
import { callExtension } from '../extensions.js'
import { allOf, bytes, type Sized } from '../outlook.js'
import { readsRequest, refuseRequest } from '../paths.js'
import { atypical, leaf } from '../producer.js'
import { SCALAR, UNKNOWN, type Shape } from '../shape.js'
import type { Site } from '../site.js'
import { interpolate } from '../text.js'
import { ARGUMENT_KEYS, splitArguments, wholeNumber, type Key } from './argument-keys.js'
import { findFakerKey } from './faker-keys.js'
import { PLAIN_KEYS } from './keys.js'
import { parsePieces, type Piece, type Placeholder } from './parse.js'
import { requestReader } from './references.js'
import type { Context, Field, JgdScope } from './scope.js'

interface Reader<Value = Json> {
  read: (scope: JgdScope) => Value
  size?: Sized
}

/** A key that has been found, and awaits the text of its arguments. */
interface Found {
  prepare: (text: string) => Reader
  shape: Shape
  /** It depends on the place in a list, or on a plugin. */
  isAtypical?: boolean
}

type Compiled<Value = Json> = Reader<Value> & Omit<Found, 'prepare'>

const CONTEXT_KEYS: Record<string, (text: string, context: Context, site: Site) => Reader> = {
  index(text, { levels }, site) {
    const level = wholeNumber(splitArguments(text)[0]) ?? 1
    if (level === 0 || level > Math.max(1, levels)) {
      const remedy = `Use 1 for the innermost list, up to ${Math.max(1, levels)} here.`
      throw site.error(`\${index(${level})} names a level that there is not.`, remedy)
    }
    return { read: (scope) => scope.levels.at(-level)?.index ?? 1 }
  },
  count: () => ({ read: (scope) => scope.levels.at(-1)?.count ?? 1 }),
  'entity.name': (_text, { entity }) => ({ read: () => entity }),
  'field.name': (_text, { field }) => ({ read: () => field }),
}

function fromKey(key: Key, site: Site, shape: Shape): Found {
  const prepare = (text: string): Reader => {
    const { draw, size } = key(text, site)
    return { read: ({ run }) => draw(run), size }
  }
  return { prepare, shape }
}

function findKey(name: string, context: Context, site: Site): Found {
  const contextKey = own(CONTEXT_KEYS, name)
  if (contextKey) return { prepare: (text) => contextKey(text, context, site), shape: SCALAR, isAtypical: true }
  const [first, ...path] = name.split('.')
  if (readsRequest(site, first, path[0])) {
    const read = requestReader(path, site)
    return { prepare: () => ({ read }), shape: UNKNOWN }
  }
  const { keys, faker } = site.options.extensions ?? {}
  const custom = own(keys, name)
  if (custom) {
    const key: Key = (text) => ({
      draw: (run) => callExtension<[string[]]>(name, custom, [splitArguments(text).slice(0, 2)], run, site),
    })
    return { ...fromKey(key, site, UNKNOWN), isAtypical: true }
  }
  const plain = own(PLAIN_KEYS, name)
  if (plain) return { prepare: () => ({ read: ({ run }) => plain(run.fake) }), shape: SCALAR }
  const builtin = own(ARGUMENT_KEYS, name)
  if (builtin) return fromKey(builtin, site, SCALAR)
  const method = findFakerKey(name, site)
  if (method) return { ...fromKey(method, site, UNKNOWN), isAtypical: own(faker, name) !== undefined }
  refuseRequest(site, first)
  const known = Object.keys({ ...CONTEXT_KEYS, ...keys, ...faker, ...PLAIN_KEYS, ...ARGUMENT_KEYS })
  throw site.unknown(`There is no key "${name}".`, name, known)
}

function compilePlaceholder({ key, args }: Placeholder, context: Context, site: Site): Compiled {
  const { prepare, shape, isAtypical } = findKey(key, context, site)
  if (args.every((piece) => typeof piece === 'string')) return { ...prepare(args.join('')), shape, isAtypical }
  const text = joined(compilePieces(args, context, site), site)
  return { read: (scope) => prepare(text.read(scope)).read(scope), shape, isAtypical: isAtypical || text.isAtypical }
}

function compilePieces(pieces: Piece[], context: Context, site: Site): Compiled[] {
  return pieces.map((piece) => {
    if (typeof piece !== 'string') return compilePlaceholder(piece, context, site)
    return { read: () => piece, size: bytes(piece.length), shape: SCALAR }
  })
}

/** Keeps one piece of a string out of forecasts, so that they can go by the others. */
function disregarded(part: Compiled): Compiled {
  if (!part.isAtypical) return part
  const read: Reader['read'] = (scope) => {
    const text = asText(part.read(scope) ?? '')
    scope.run.budget.disregard(text)
    return text
  }
  return { read, shape: SCALAR }
}

function joined(parts: Compiled[], site: Site): Compiled<string> {
  return {
    read: interpolate(
      parts.map(({ read }) => read),
      site,
    ),
    size: allOf([bytes(2), ...parts.flatMap(({ size }) => size ?? [])]),
    shape: SCALAR,
    isAtypical: parts.some(({ isAtypical }) => isAtypical),
  }
}

export function compileString(text: string, context: Context, site: Site): Field {
  const pieces = parsePieces(text, site)
  const [only] = pieces
  const { read, size, shape, isAtypical }: Compiled =
    pieces.length === 1 && typeof only === 'object'
      ? compilePlaceholder(only, context, site)
      : joined(compilePieces(pieces, context, site).map(disregarded), site)
  const field = leaf(site, read, shape, size)
  return isAtypical ? atypical(field) : field
}
