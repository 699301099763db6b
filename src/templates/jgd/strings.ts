/** Compiles a JGD string, looking each key up among the context, a plugin's keys and the built-in ones. */
import { own, type Json } from '../../core/json.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { readsRequest, refuseRequest } from '../paths.js'
import { leaf, literal } from '../producer.js'
import { SCALAR, UNKNOWN, type Shape } from '../shape.js'
import { interpolate } from '../text.js'
import { ARGUMENT_KEYS, simple, splitArguments, wholeNumber, type Key } from './argument-keys.js'
import { findFakerKey } from './faker-keys.js'
import { PLAIN_KEYS } from './keys.js'
import { parsePieces, type Piece, type Placeholder } from './parse.js'
import { requestReader } from './references.js'
import type { Context, Field, JgdScope } from './scope.js'

interface Reader<Value = Json> {
  read: (scope: JgdScope) => Value
  size?: number
}

/** A key that has been found, and awaits the text of its arguments. */
interface Found {
  prepare: (text: string) => Reader
  shape: Shape
}

type Compiled<Value = Json> = Reader<Value> & { shape: Shape }

const CONTEXT_KEYS: Record<string, (text: string, context: Context, site: TemplateLocation) => Reader> = {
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

function fromKey(key: Key, site: TemplateLocation, shape: Shape): Found {
  const prepare = (text: string): Reader => {
    const { draw, size } = key(text, site)
    return { read: ({ run }) => draw(run), size }
  }
  return { prepare, shape }
}

function findKey(name: string, context: Context, site: TemplateLocation): Found {
  const contextKey = own(CONTEXT_KEYS, name)
  if (contextKey) return { prepare: (text) => contextKey(text, context, site), shape: SCALAR }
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
    return fromKey(key, site, UNKNOWN)
  }
  const plain = own(PLAIN_KEYS, name)
  if (plain)
    return fromKey(
      simple(({ fake }) => plain(fake)),
      site,
      SCALAR,
    )
  const builtin = own(ARGUMENT_KEYS, name)
  if (builtin) return fromKey(builtin, site, SCALAR)
  const method = findFakerKey(name, site)
  if (method) return fromKey(method, site, UNKNOWN)
  refuseRequest(site, first)
  const known = Object.keys({ ...CONTEXT_KEYS, ...keys, ...faker, ...PLAIN_KEYS, ...ARGUMENT_KEYS })
  const isGroup = known.some((key) => key.startsWith(`${first}.`))
  if (!isGroup && first !== context.entity && context.entities?.has(first ?? ''))
    throw site.error(
      `There is no key "${name}".`,
      `To read another entity, write { "ref": "${name}" }.`,
      'unknown-name',
    )
  throw site.unknown(`There is no key "${name}".`, name, known)
}

function compilePlaceholder({ key, args }: Placeholder, context: Context, site: TemplateLocation): Compiled {
  const { prepare, shape } = findKey(key, context, site)
  if (args.every((piece) => typeof piece === 'string')) return { ...prepare(args.join('')), shape }
  const text = joined(compilePieces(args, context, site), site)
  return { read: (scope) => prepare(text.read(scope)).read(scope), shape }
}

function compilePieces(pieces: Piece[], context: Context, site: TemplateLocation): Compiled[] {
  return pieces.map((piece) => {
    if (typeof piece !== 'string') return compilePlaceholder(piece, context, site)
    return { read: () => piece, size: piece.length, shape: SCALAR }
  })
}

function joined(parts: Compiled[], site: TemplateLocation): Compiled<string> {
  return {
    read: interpolate(
      parts.map(({ read }) => read),
      site,
    ),
    size: parts.reduce((sum, { size = 0 }) => sum + size, 2),
    shape: SCALAR,
  }
}

export function compileString(text: string, context: Context, site: TemplateLocation): Field {
  const pieces = parsePieces(text, site)
  if (pieces.every((piece) => typeof piece === 'string')) return literal(pieces.join(''), site)
  const [only] = pieces
  const { read, size, shape }: Compiled =
    pieces.length === 1 && typeof only === 'object'
      ? compilePlaceholder(only, context, site)
      : joined(compilePieces(pieces, context, site), site)
  return leaf(site, read, shape, size)
}
