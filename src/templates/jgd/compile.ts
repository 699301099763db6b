/** The JGD language: one root entity, or several named ones that refer to each other. */
import { asText, isObject, own, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { record } from '../producer.js'
import { readSeed } from '../seed.js'
import { linksOf, type KnownShape } from '../shape.js'
import type { TemplateCollection, Program } from '../types.js'
import { compileEntity } from './fields.js'
import type { JgdField } from './scope.js'

/** Faker's name for each of JGD's locales. */
const LOCALES: Record<string, string> = {
  EN: 'en',
  FR_FR: 'fr',
  DE_DE: 'de',
  IT_IT: 'it',
  PT_BR: 'pt_BR',
  JA_JP: 'ja',
  AR_SA: 'ar',
  CY_GB: 'cy',
}

function readLocale(data: JsonObject, root: TemplateLocation): string | undefined {
  const key = data.defaultLocale === undefined ? 'default_locale' : 'defaultLocale'
  const name = asText(data[key] ?? 'EN')
  const locale = own(LOCALES, name.toUpperCase().replace('-', '_'))
  if (!locale) root.child(key).warnUnknown(`JGD has no locale "${name}", so EN is used.`, name, Object.keys(LOCALES))
  return locale
}

function checkHeader({ $format, version, root, entities }: JsonObject, location: TemplateLocation): void {
  if ($format !== 'jgd/v1') {
    const cause = `"$format" is ${$format === undefined ? 'missing' : preview($format)}.`
    throw location.error(cause, 'Start the template with "$format": "jgd/v1".')
  }
  // YAML reads an unquoted version as a number.
  if (typeof version !== 'string' && typeof version !== 'number') {
    throw location.error('A JGD template needs a "version".', 'Add "version": "1".')
  }
  if ((root === undefined) === (entities === undefined)) {
    const cause = `The template has ${root === undefined ? 'neither "root" nor' : 'both "root" and'} "entities".`
    throw location.error(cause, 'Use "root" for one entity, or "entities" for several.')
  }
}

function compileEntities(
  written: Json,
  location: TemplateLocation,
): { document: JgdField; collections: TemplateCollection[] } {
  if (!isObject(written)) throw location.invalid(written, 'Write an object of entities by name.')
  const entities = new Map<string, KnownShape | undefined>(Object.keys(written).map((name) => [name, undefined]))
  const collections: TemplateCollection[] = []
  const fields = Object.entries(written).map(([name, value]): [string, JgdField] => {
    const entity = compileEntity(value, { entity: name, field: '', levels: 0, entities }, location.child(name))
    const { element } = entity.shape
    entities.set(name, element ? { element: { ...element, origin: { collection: name } } } : entity.shape)
    if (element) collections.push({ name, links: linksOf(element) })
    const produce: JgdField['produce'] = (scope) => {
      const output = entity.produce(scope)
      setOwn(scope.output, name, output)
      return output
    }
    return [name, { ...entity, produce }]
  })
  return { document: record(fields, location), collections }
}

export function compileJgd(data: Json, location: TemplateLocation): Program {
  if (!isObject(data)) throw location.error('A JGD template is an object.', 'Start it with { "$format": "jgd/v1".')
  checkHeader(data, location)
  location.compilation.ownLocale = readLocale(data, location)
  const { document, collections } =
    data.root === undefined
      ? compileEntities(data.entities ?? null, location.child('entities'))
      : { document: compileEntity(data.root, { entity: '', field: '', levels: 0 }, location.child('root')) }
  return {
    seed: readSeed(data, location),
    collections,
    produce(run) {
      run.budget.ensureRoom(document.least.values, document.least.size, location)
      return document.produce({ run, output: {}, levels: [] })
    },
  }
}
