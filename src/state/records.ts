/** Makes records: their ids, and the fields that a client did not send. */
import { asObject, asText, own, type Json, type JsonObject } from '../core/json.js'
import type { Limits } from '../core/limits.js'
import { childPointer, valueAt } from '../core/pointer.js'
import { Random } from '../fake/random.js'
import { slugify } from '../fake/words.js'
import { fromWholeOrStart } from '../generator/abridge.js'
import type { Generator } from '../generator/generator.js'
import type { Settings } from '../generator/options.js'
import { Coercer } from '../validation/coerce.js'
import type { Resource, View } from './resource.js'
import type { Entry } from './store.js'

export interface Filling {
  seed: string
  /** Which missing fields to make up, beyond the required ones. */
  wants: (field: string) => boolean
  documented?: boolean
}

const readable = (id: Json | undefined): Json | undefined =>
  typeof id === 'string' && /[ /]/.test(id) ? slugify(id.replaceAll('/', ' ')) : id

export class RecordMaker {
  readonly settings: Settings

  constructor(
    private readonly generator: Generator,
    readonly limits: Limits,
  ) {
    this.settings = generator.settingsWith({})
  }

  /** A record as one view would show it. With `exact`, nothing optional is added. */
  private through(
    view: View,
    resource: Resource,
    record: JsonObject,
    { seed, documented }: Filling,
    exact: boolean,
  ): JsonObject {
    const { value } = this.generator.produce({
      schema: view.source,
      direction: 'response',
      settings: this.settings,
      limits: this.limits,
      seed: `${this.settings.seed ?? ''} ${seed}`,
      documented,
      resource: resource.noun,
      wish: { at: view.at, values: [view.isList ? [record] : record], exact },
    })
    return asObject(valueAt(value, childPointer('', ...view.at, ...(view.isList ? [0] : []))))
  }

  /** Adds what the detail and the list need, so that both can be cut from one record and agree. */
  complete(resource: Resource, given: JsonObject, filling: Filling): JsonObject {
    return fromWholeOrStart(given, (part, excess) => {
      if (!excess) return this.fill(resource, part, filling)
      // The total of the first lines would be stored as that of all.
      if ([...resource.fields].some(([name, { isSum }]) => isSum && !Object.hasOwn(given, name))) throw excess
      return { ...this.fill(resource, part, filling), ...given }
    })
  }

  private fill(resource: Resource, given: JsonObject, filling: Filling): JsonObject {
    return resource.views.reduce((record, view) => {
      const missing = [...view.fields.keys()].filter((name) => !Object.hasOwn(record, name))
      const misfits = [...view.fields].filter(
        ([name, field]) =>
          Object.hasOwn(record, name) &&
          field === resource.fields.get(name) &&
          name !== resource.idField &&
          field.adopt([own(record, name) ?? null]) === undefined,
      )
      if (missing.length + misfits.length === 0) return record
      const needed =
        missing.every(filling.wants) && misfits.length === 0 ? {} : this.through(view, resource, record, filling, true)
      // What was written in another form than it is read in, such as tags by their names, is kept in the form that is read.
      const kept = Object.entries(record).filter(([name]) => !misfits.some(([misfit]) => misfit === name))
      // A total has to follow the lines as they are kept, with the prices that they were given.
      const settled = misfits.length > 0 ? { ...needed, ...Object.fromEntries(kept) } : record
      const full = missing.some(filling.wants) ? this.through(view, resource, settled, filling, false) : {}
      const merged = {
        ...needed,
        ...Object.fromEntries(Object.entries(full).filter(([name]) => filling.wants(name))),
        ...Object.fromEntries(kept),
      }
      const order = [...new Set([...resource.fields.keys(), ...Object.keys(merged)])]
      return Object.fromEntries(
        order.filter((name) => Object.hasOwn(merged, name)).map((name) => [name, merged[name] ?? null]),
      )
    }, given)
  }

  /** An id as the record holds it, if both the record and the path can. */
  asId({ fields, idField, idParameters }: Resource, candidate: Json | undefined): Json | undefined {
    if (candidate === undefined || typeof candidate === 'object' || candidate === '') return undefined
    const schemas = idParameters.flatMap(({ schema }) => (schema ? this.generator.schemas.read(schema) : []))
    const coercer = new Coercer(this.generator.schemas, 'request')
    const inPaths = schemas.map((schema) => coercer.coerce(asText(candidate), [schema]))
    if (!schemas.every((schema, index) => coercer.accepts(schema, inPaths[index] ?? null))) return undefined
    return fields.has(idField) ? fields.get(idField)?.adopt([candidate]) : (inPaths[0] ?? candidate)
  }

  /** A starting record. An id that is text is made with the rest, so that a slug goes with its name. */
  invent(resource: Resource, collection: string, serial: number, inherited: JsonObject, retry = 0): Entry {
    const { idField, fields } = resource
    const filling = { seed: `${collection} ${serial}${"'".repeat(retry)}`, wants: () => true, documented: serial === 1 }
    const made = fields.get(idField)?.type === 'string' ? this.complete(resource, inherited, filling) : undefined
    const madeId = this.asId(resource, readable(own(made, idField)))
    // An example's id comes with any seed. It is left for the client that posts that example.
    const isExample = (): boolean =>
      own(this.complete(resource, inherited, { ...filling, seed: '' }), idField) === own(made, idField)
    if (madeId !== undefined && !(filling.documented && isExample()))
      return [asText(madeId), { ...made, [idField]: madeId }]
    const id = this.makeId(resource, collection, serial, inherited)
    return [asText(id), this.complete(resource, { ...inherited, [idField]: id }, filling)]
  }

  /** A new id. `serial` differs on every call, and is the id itself wherever ids are numbers. */
  makeId(resource: Resource, collection: string, serial: number, record: JsonObject): Json {
    const {
      fields,
      idField,
      idParameters: [idParameter],
      views,
    } = resource
    const filling = { seed: `${collection} id ${serial}`, wants: () => true }
    const type = fields.get(idField)?.type
    const fromPath = (): Json | undefined =>
      idParameter?.schema &&
      this.generator.produce({
        schema: idParameter.schema,
        direction: 'request',
        settings: this.settings,
        limits: this.limits,
        seed: filling.seed,
        name: idField,
        resource: resource.noun,
      }).value
    const view = views.find((candidate) => candidate.fields.has(idField))
    const fromRecord = (): Json | undefined =>
      view && fromWholeOrStart(record, (part) => own(this.through(view, resource, part, filling, false), idField))
    const isNumeric = type === undefined ? typeof fromPath() !== 'string' : type !== 'string'
    const sources = [
      ...(isNumeric ? [(): Json => serial] : []),
      (): Json | undefined => readable(fromRecord()),
      fromPath,
      (): Json => serial,
      (): Json => new Random(filling.seed).uuid(),
    ]
    for (const source of sources) {
      const id = this.asId(resource, source())
      if (id !== undefined) return id
    }
    return fromPath() ?? serial
  }
}
