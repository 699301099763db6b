/** Compiles a JGD string, looking each key up among the context, a plugin's keys and the built-in ones. */
import { own, type Json } from '../../core/json.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { readsRequest, refuseRequest } from '../paths.js'
import { leaf, literal } from '../producer.js'
import { SCALAR, UNKNOWN, type KnownShape } from '../shape.js'
import { interpolate } from '../text.js'
import { ARGUMENT_KEYS, noArguments, parseCount, splitArguments, type JgdKey } from './argument-keys.js'
import { findFakerKey } from './faker-keys.js'
import { PLAIN_KEYS } from './keys.js'
import { parsePieces, type Placeholder, type StringPiece } from './parse.js'
import { requestReader } from './references.js'
import type { JgdContext, JgdField, JgdScope } from './scope.js'

interface Reader<Value = Json> {
  read: (scope: JgdScope) => Value
  size?: number
}

/** A key that has been found, and awaits the text of its arguments. */
interface ResolvedKey {
  prepare: (text: string) => Reader
  shape: KnownShape
}

type Compiled<Value = Json> = Reader<Value> & { shape: KnownShape }

const CONTEXT_KEYS: Record<string, (text: string, context: JgdContext, location: TemplateLocation) => Reader> = {
  index(text, { levels }, location) {
    const level = parseCount(splitArguments(text)[0]) ?? 1
    if (level === 0 || level > Math.max(1, levels)) {
      const remedy = `Use 1 for the innermost list, up to ${Math.max(1, levels)} here.`
      throw location.error(`\${index(${level})} names a level that there is not.`, remedy)
    }
    return { read: (scope) => scope.levels.at(-level)?.index ?? 1 }
  },
  count: () => ({ read: (scope) => scope.levels.at(-1)?.count ?? 1 }),
  'entity.name': (_text, { entity }) => ({ read: () => entity }),
  'field.name': (_text, { field }) => ({ read: () => field }),
}

function fromKey(key: JgdKey, location: TemplateLocation, shape: KnownShape): ResolvedKey {
  const prepare = (text: string): Reader => {
    const { draw, size } = key(text, location)
    return { read: ({ run }) => draw(run), size }
  }
  return { prepare, shape }
}

function findKey(name: string, context: JgdContext, location: TemplateLocation): ResolvedKey {
  const contextKey = own(CONTEXT_KEYS, name)
  if (contextKey) return { prepare: (text) => contextKey(text, context, location), shape: SCALAR }
  const [first, ...path] = name.split('.')
  if (readsRequest(location, first, path[0])) {
    const read = requestReader(path, location)
    return { prepare: () => ({ read }), shape: UNKNOWN }
  }
  const { keys, faker } = location.options.extensions ?? {}
  const custom = own(keys, name)
  if (custom) {
    const key: JgdKey = (text) => ({
      draw: (run) => callExtension<[string[]]>(name, custom, [splitArguments(text).slice(0, 2)], run, location),
    })
    return fromKey(key, location, UNKNOWN)
  }
  const plain = own(PLAIN_KEYS, name)
  if (plain)
    return fromKey(
      noArguments(({ fake }) => plain(fake)),
      location,
      SCALAR,
    )
  const builtin = own(ARGUMENT_KEYS, name)
  if (builtin) return fromKey(builtin, location, SCALAR)
  const method = findFakerKey(name, location)
  if (method) return fromKey(method, location, UNKNOWN)
  refuseRequest(location, first)
  const known = Object.keys({ ...CONTEXT_KEYS, ...keys, ...faker, ...PLAIN_KEYS, ...ARGUMENT_KEYS })
  const isGroup = known.some((key) => key.startsWith(`${first}.`))
  if (!isGroup && first !== context.entity && context.entities?.has(first ?? ''))
    throw location.error(
      `There is no key "${name}".`,
      `To read another entity, write { "ref": "${name}" }.`,
      'unknown-name',
    )
  throw location.unknown(`There is no key "${name}".`, name, known)
}

function compilePlaceholder({ key, args }: Placeholder, context: JgdContext, location: TemplateLocation): Compiled {
  const { prepare, shape } = findKey(key, context, location)
  if (args.every((piece) => typeof piece === 'string')) return { ...prepare(args.join('')), shape }
  const text = joined(compilePieces(args, context, location), location)
  return { read: (scope) => prepare(text.read(scope)).read(scope), shape }
}

function compilePieces(pieces: StringPiece[], context: JgdContext, location: TemplateLocation): Compiled[] {
  return pieces.map((piece) => {
    if (typeof piece !== 'string') return compilePlaceholder(piece, context, location)
    return { read: () => piece, size: piece.length, shape: SCALAR }
  })
}

function joined(parts: Compiled[], location: TemplateLocation): Compiled<string> {
  return {
    read: interpolate(
      parts.map(({ read }) => read),
      location,
    ),
    size: parts.reduce((sum, { size = 0 }) => sum + size, 2),
    shape: SCALAR,
  }
}

export function compileJgdString(text: string, context: JgdContext, location: TemplateLocation): JgdField {
  const pieces = parsePieces(text, location)
  if (pieces.every((piece) => typeof piece === 'string')) return literal(pieces.join(''), location)
  const [only] = pieces
  const { read, size, shape }: Compiled =
    pieces.length === 1 && typeof only === 'object'
      ? compilePlaceholder(only, context, location)
      : joined(compilePieces(pieces, context, location), location)
  return leaf(location, read, shape, size)
}
