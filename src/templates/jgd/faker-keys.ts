/** The JGD keys that are none of its own, and name a method of faker. */
import { SpecimenError } from '../../core/diagnostic.js'
import { own, parseJsonText, type Json } from '../../core/json.js'
import { compileMethod, type Call } from '../../fake/calls.js'
import { callForeign } from '../extensions.js'
import type { TemplateLocation } from '../location.js'
import { rehearse } from '../run.js'
import { splitArguments, type Key } from './argument-keys.js'

/** The other helpers expand patterns, to a size that cannot be known beforehand. */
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

export function findFakerKey(name: string, site: TemplateLocation): Key | undefined {
  const { extensions } = site.options
  const isExtension = own(extensions?.faker, name) !== undefined
  const compile = (args: Json[]): Call => compileMethod('faker', name, args, site.compilation.fake, extensions)
  if (!isExtension && (!name.includes('.') || REFUSED.test(name) || !exists(() => compile([])))) return undefined
  return (text) => {
    const call = site.guard(() => compile(argumentsOf(name, text)))
    const draw: ReturnType<Key>['draw'] = ({ fake }) => callForeign(name, site, () => call(fake))
    if (!isExtension && !site.compilation.finished) rehearse(site, draw)
    return { draw }
  }
}
