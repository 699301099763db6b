/** The pipe language: a key that starts with the indicator has a generator for its value. */
import { isObject, own, preview, type Json } from '../../core/json.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { follow, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { leaf, literal, record, tuple, type Producer } from '../producer.js'
import { quote } from '../scanner.js'
import type { Program } from '../types.js'
import { arrayOf, GENERATORS, type Use } from './generators.js'
import { parseChain } from './parse.js'

function compileGenerator(name: string, use: Use, expression: string): Producer {
  const { site } = use
  const { functions = {} } = site.options.extensions ?? {}
  const texts = use.args.map(({ text }) => text)
  const extension = own(functions, name)
  if (extension) return leaf(site, ({ run }) => callExtension<[Json[]]>(name, extension, [texts], run, site))
  if (readsRequest(site, name, undefined)) {
    if (texts.length > 1) throw use.fault('request takes one path', 'Write it as request(path.id).')
    const keys = requestKeys(texts[0]?.split('.') ?? [], site)
    return leaf(site, ({ run }) => follow(run.request, keys))
  }
  const generator = own(GENERATORS, name)
  if (generator) return generator(use)
  refuseRequest(site, name)
  const known = [...Object.keys({ ...GENERATORS, ...functions }), ...(site.options.readsRequest ? ['request'] : [])]
  throw site.unknown(`In ${quote(expression)}, there is no generator "${name}".`, name, known)
}

function compileExpression(expression: Json, site: TemplateLocation): Producer {
  if (typeof expression !== 'string') {
    const cause = `A dynamic key needs a generator in a string, and has ${preview(expression)}.`
    throw site.error(cause, 'Write one such as "int(1,10)", or take the indicator off the key.')
  }
  const fault: Use['fault'] = (cause, remedy) => site.error(`In ${quote(expression)}, ${cause}.`, remedy)
  const [first, ...rest] = parseChain(expression, site)
  return rest.reduce(
    (element, { name, args }) => {
      if (name !== 'array') throw fault(`"${name}" follows "->"`, 'Only array() may stand there.')
      return arrayOf(element, { args, site, fault })
    },
    compileGenerator(first.name, { args: first.args, site, fault }, expression),
  )
}

function compileValue(value: Json, site: TemplateLocation, indicator: string): Producer {
  if (Array.isArray(value)) {
    return tuple(
      value.map((element, index) => compileValue(element, site.child(index), indicator)),
      site,
    )
  }
  if (!isObject(value)) return literal(value, site)
  const fields = Object.entries(value).map(([key, member]): [string, Producer] =>
    key.startsWith(indicator)
      ? [key.slice(indicator.length), compileExpression(member, site.child(key))]
      : [key, compileValue(member, site.child(key), indicator)],
  )
  return record(fields, site)
}

export function compilePipe(data: Json, root: TemplateLocation): Program {
  const { indicator = '|' } = root.options
  if (indicator === '') throw root.error('The indicator is empty.', 'Give at least one character, such as "|".')
  const { produce, least } = compileValue(data, root, indicator)
  return {
    produce(run) {
      run.budget.expect(least.values, least.size, root)
      return produce({ run })
    },
  }
}
