/** The JGD language: one root entity, or several named ones that refer to each other. */
import { asText, isObject, own, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { record } from '../producer.js'
import { readSeed } from '../seed.js'
import { linksOf, type Shape } from '../shape.js'
import type { Collection, Program } from '../types.js'
import { compileEntity } from './fields.js'
import type { Field } from './scope.js'

/** To faker's names. */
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

function checkHeader({ $format, version, root, entities }: JsonObject, site: TemplateLocation): void {
  if ($format !== 'jgd/v1') {
    const cause = `"$format" is ${$format === undefined ? 'missing' : preview($format)}.`
    throw site.error(cause, 'Start the template with "$format": "jgd/v1".')
  }
  // YAML reads an unquoted version as a number.
  if (typeof version !== 'string' && typeof version !== 'number') {
    throw site.error('A JGD template needs a "version".', 'Add "version": "1".')
  }
  if ((root === undefined) === (entities === undefined)) {
    const cause = `The template has ${root === undefined ? 'neither "root" nor' : 'both "root" and'} "entities".`
    throw site.error(cause, 'Use "root" for one entity, or "entities" for several.')
  }
}

function compileEntities(written: Json, site: TemplateLocation): { document: Field; collections: Collection[] } {
  if (!isObject(written)) throw site.error(`"entities" is ${preview(written)}.`, 'Write an object of entities by name.')
  const entities = new Map<string, Shape | undefined>(Object.keys(written).map((name) => [name, undefined]))
  const collections: Collection[] = []
  const fields = Object.entries(written).map(([name, value]): [string, Field] => {
    const entity = compileEntity(value, { entity: name, field: '', levels: 0, entities }, site.child(name))
    const { element } = entity.shape
    entities.set(name, element ? { element: { ...element, origin: { collection: name } } } : entity.shape)
    if (element) collections.push({ name, links: linksOf(element) })
    const produce: Field['produce'] = (scope) => {
      const output = entity.produce(scope)
      setOwn(scope.output, name, output)
      return output
    }
    return [name, { ...entity, produce }]
  })
  return { document: record(fields, site), collections }
}

export function compileJgd(data: Json, site: TemplateLocation): Program {
  if (!isObject(data)) throw site.error('A JGD template is an object.', 'Start it with { "$format": "jgd/v1".')
  checkHeader(data, site)
  site.compilation.ownLocale = readLocale(data, site)
  const { document, collections } =
    data.root === undefined
      ? compileEntities(data.entities ?? null, site.child('entities'))
      : {
          document: compileEntity(data.root, { entity: '', field: '', levels: 0 }, site.child('root')),
          collections: [],
        }
  return {
    seed: readSeed(data, site),
    collections,
    produce(run) {
      run.budget.expect(document.least.values, document.least.size, site)
      return document.produce({ run, output: {}, levels: [] })
    },
  }
}
