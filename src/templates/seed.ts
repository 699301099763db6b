/** The seed that a template, or a part of one, names for itself. */
import { preview, type JsonObject } from '../core/json.js'
import type { TemplateLocation } from './location.js'

export function readSeed({ seed = null }: JsonObject, location: TemplateLocation): number | undefined {
  if (seed === null) return undefined
  if (typeof seed === 'number' && Number.isInteger(seed)) return seed
  throw location.child('seed').error(`The seed is ${preview(seed)}.`, 'Write an integer.')
}
