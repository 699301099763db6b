/** The pipe language: a key that starts with the indicator has a generator for its value. */
import { isObject, own, preview, type Json } from '../../core/json.js'
import { callExtension } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { follow, readsRequest, refuseRequest, requestKeys } from '../paths.js'
import { leaf, literal, record, tuple, type Producer } from '../producer.js'
import { quote } from '../scanner.js'
import type { Program } from '../types.js'
import { arrayOf, PIPE_GENERATORS, type PipeUse } from './generators.js'
import { parseChain } from './parse.js'

function compileGenerator(name: string, use: PipeUse, expression: string): Producer {
  const { location } = use
  const { functions = {} } = location.options.extensions ?? {}
  const texts = use.args.map(({ text }) => text)
  const extension = own(functions, name)
  if (extension) return leaf(location, ({ run }) => callExtension<[Json[]]>(name, extension, [texts], run, location))
  if (readsRequest(location, name, undefined)) {
    if (texts.length > 1) throw use.error('request takes one path', 'Write it as request(path.id).')
    const keys = requestKeys(texts[0]?.split('.') ?? [], location)
    return leaf(location, ({ run }) => follow(run.request, keys))
  }
  const generator = own(PIPE_GENERATORS, name)
  if (generator) return generator(use)
  refuseRequest(location, name)
  const known = [
    ...Object.keys({ ...PIPE_GENERATORS, ...functions }),
    ...(location.options.readsRequest ? ['request'] : []),
  ]
  throw location.unknown(`In ${quote(expression)}, there is no generator "${name}".`, name, known)
}

function compileExpression(expression: Json, location: TemplateLocation): Producer {
  if (typeof expression !== 'string') {
    const cause = `A dynamic key needs a generator in a string, and has ${preview(expression)}.`
    throw location.error(cause, 'Write one such as "int(1,10)", or take the indicator off the key.')
  }
  const error: PipeUse['error'] = (cause, remedy) => location.error(`In ${quote(expression)}, ${cause}.`, remedy)
  const [first, ...rest] = parseChain(expression, location)
  return rest.reduce(
    (element, { name, args }) => {
      if (name !== 'array') throw error(`"${name}" follows "->"`, 'Only array() may stand there.')
      return arrayOf(element, { args, location, error })
    },
    compileGenerator(first.name, { args: first.args, location, error }, expression),
  )
}

function compileValue(value: Json, location: TemplateLocation, indicator: string): Producer {
  if (Array.isArray(value)) return tuple(value, location, (element, at) => compileValue(element, at, indicator))
  if (!isObject(value)) return literal(value, location)
  const fields = Object.entries(value).map(([key, member]): [string, Producer] =>
    key.startsWith(indicator)
      ? [key.slice(indicator.length), compileExpression(member, location.child(key))]
      : [key, compileValue(member, location.child(key), indicator)],
  )
  return record(fields, location)
}

export function compilePipe(data: Json, root: TemplateLocation): Program {
  const { indicator = '|' } = root.options
  if (indicator === '') throw root.error('The indicator is empty.', 'Give at least one character, such as "|".')
  const { produce, least } = compileValue(data, root, indicator)
  return {
    produce(run) {
      run.budget.ensureRoom(least.values, least.size, root)
      return produce({ run })
    },
  }
}
