/** A JGD key that is not built in is looked up among faker's methods. */
import { SpecimenError } from '../../core/diagnostic.js'
import { own, parseJsonText, type Json } from '../../core/json.js'
import { compileMethod, type Call } from '../../fake/calls.js'
import { callExternal } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { dryRun, type TemplateRun } from '../run.js'
import { splitArguments, type JgdKey } from './argument-keys.js'

/** Most of faker's helpers are refused, since they expand patterns to a size that cannot be known beforehand. */
const REFUSED = /^(fake$|helpers\.(?!arrayElements?$|shuffle$))/

function argumentsOf(name: string, text: string): Json[] {
  const args =
    (parseJsonText(`[${text}]`) as Json[] | undefined) ??
    splitArguments(text).map((part) => parseJsonText(part) ?? part)
  const [min, max] = args
  const isRange = /^(number|string|lorem)\./.test(name) && typeof min === 'number' && typeof max === 'number'
  if (!isRange) return args
  return name.startsWith('string.') ? [{ length: { min, max } }] : [{ min, max }]
}

function exists(compile: () => Call): boolean {
  try {
    compile()
    return true
  } catch (error) {
    if (error instanceof SpecimenError && error.diagnostic.code === 'unknown-method') return false
    throw error
  }
}

export function findFakerKey(name: string, location: TemplateLocation): JgdKey | undefined {
  const { extensions } = location.options
  const isExtension = own(extensions?.faker, name) !== undefined
  const compile = (args: Json[]): Call => compileMethod('faker', name, args, location.compilation.fake, extensions)
  if (!isExtension && (!name.includes('.') || REFUSED.test(name) || !exists(() => compile([])))) return undefined
  return (text) => {
    const call = location.guard(() => compile(argumentsOf(name, text)))
    const draw = ({ fake }: TemplateRun): Json => callExternal(name, location, () => call(fake))
    if (!isExtension && !location.compilation.finished) dryRun(location, draw)
    return { draw }
  }
}
