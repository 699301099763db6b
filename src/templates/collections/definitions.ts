/** Tells what kind of field definition a value is, and compiles it. */
import { asText, isObject, own, preview, type Json, type JsonObject } from '../../core/json.js'
import { repeated } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { leaf, literal, tuple } from '../producer.js'
import { SCALAR, UNKNOWN } from '../shape.js'
import { compileArray } from './arrays.js'
import { compileExpression } from './expressions.js'
import { findGenerator } from './generators.js'
import { compileObject } from './objects.js'
import { SIZE } from './options.js'
import { parseReference } from './parse-reference.js'
import { compileReference } from './references.js'
import type { Context, Definition, Reader } from './scope.js'
import { compileFilter, SEQUENTIAL } from './selection.js'

function textOf(object: JsonObject, key: string, site: TemplateLocation): string {
  const value = object[key] ?? null
  if (typeof value === 'string') return value
  throw site.child(key).error(`"${key}" is ${preview(value)}.`, 'Write it as a string.')
}

function compileGenerator(written: JsonObject, context: Context, site: TemplateLocation): Definition {
  const name = textOf(written, 'gen', site)
  const options = Object.fromEntries(Object.entries(written).filter(([key]) => !/^(gen|filter|fields)$/.test(key)))
  const filter = compileFilter(written.filter, context, site.child('filter'))
  return findGenerator(name, site)({ name, options, filter, context, site })
}

function mapped({ read }: Reader, map: Json, site: TemplateLocation): Reader {
  if (!isObject(map)) throw site.error(`"map" is ${preview(map)}.`, 'Write an object from each value to its result.')
  return {
    read(scope) {
      const value = read(scope)
      const result = own(map, asText(value))
      if (result !== undefined || value === null) return result ?? null
      throw site.unknown(`The map has no key ${preview(asText(value))}.`, asText(value), Object.keys(map))
    },
    shape: UNKNOWN,
  }
}

function compileRef(written: JsonObject, context: Context, site: TemplateLocation): Definition {
  site.warnOfOtherKeys(written, ['ref', 'sequential', 'filter', 'fields', 'map'])
  const parsed = parseReference(textOf(written, 'ref', site), site)
  const reference = compileReference(parsed, context, site, {
    sequential: SEQUENTIAL(written.sequential ?? false, 'sequential', site.child('sequential')),
    filter: compileFilter(written.filter, context, site.child('filter')),
  })
  const { read, shape } = written.map === undefined ? reference : mapped(reference, written.map, site.child('map'))
  return { ...leaf(site, read, shape), read }
}

function compileCounted({ count = null, ...rest }: JsonObject, context: Context, site: TemplateLocation): Definition {
  const { value } = rest
  const item =
    value !== undefined && Object.keys(rest).length === 1
      ? context.compile(value, site.child('value'))
      : context.compile(rest, site)
  return repeated(item, site, SIZE(count, 'count', site.child('count')))
}

type Compile = (written: JsonObject, context: Context, site: TemplateLocation) => Definition

/** Undefined for an object that is made of fields. */
function kindOf(written: JsonObject): Compile | undefined {
  const { count, gen, ref, expr, array } = written
  if (typeof count === 'number' && Object.keys(written).length > 1) return compileCounted
  if (expr !== undefined) return compileExpr
  if (gen !== undefined) return compileGenerator
  if (ref !== undefined) return compileRef
  if (!isObject(array)) return undefined
  return (_written, context, site) => {
    site.warnOfOtherKeys(written, ['array'])
    return compileArray(array, context, site.child('array'))
  }
}

function compileExpr(written: JsonObject, context: Context, site: TemplateLocation): Definition {
  const rival = ['gen', 'ref', 'array'].find((key) => written[key] !== undefined)
  if (rival) throw site.error(`The field has both "expr" and "${rival}".`, 'Keep one of them.')
  site.warnOfOtherKeys(written, ['expr'])
  return leaf(site, compileExpression(textOf(written, 'expr', site), context, site), SCALAR)
}

export const isMadeOfFields = (written: Json): written is JsonObject => isObject(written) && !kindOf(written)

export function compileDefinition(written: Json, context: Context, site: TemplateLocation): Definition {
  if (isObject(written)) return (kindOf(written) ?? compileObject)(written, context, site)
  if (!Array.isArray(written)) return literal(written, site)
  return tuple(
    written.map((element, index) => compileDefinition(element, context, site.child(index))),
    site,
  )
}
