/** The seed that a template, or a part of one, names for itself. */
import { preview, type JsonObject } from '../core/json.js'
import type { TemplateLocation } from './location.js'

export function readSeed({ seed = null }: JsonObject, site: TemplateLocation): number | undefined {
  if (seed === null) return undefined
  if (typeof seed === 'number' && Number.isInteger(seed)) return seed
  throw site.child('seed').error(`The seed is ${preview(seed)}.`, 'Write an integer.')
}
