/** Walks a document's schemas, and checks each once. */
import { messageOf, SpecimenError } from '../../core/diagnostic.js'
import { asObject } from '../../core/json.js'
import type { Limits } from '../../core/limits.js'
import { misspeltName } from '../../core/misspelling.js'
import { childPointer, valueAt } from '../../core/pointer.js'
import { compileCall } from '../../fake/calls.js'
import { Fake } from '../../fake/fake.js'
import type { Generator } from '../../generator/generator.js'
import { CALL_KEYWORDS } from '../../generator/makers/keywords.js'
import { typosOf } from '../../generator/typos.js'
import { LIST_KEYWORDS, MAP_KEYWORDS, NUMERIC_KEYWORDS, SUBSCHEMA_KEYWORDS, type Schema } from '../../schema/schema.js'
import { schemaExampleFaults } from './examples.js'
import { faultOf, type DocumentFault } from './fault.js'
import { Satisfiability } from './unsatisfiable.js'

/** The keywords whose misspelling is reported, because it silently drops a rule. */
const KEYWORDS = [
  ...[NUMERIC_KEYWORDS, SUBSCHEMA_KEYWORDS, LIST_KEYWORDS, MAP_KEYWORDS].flat(),
  ...'$ref type enum const format pattern required uniqueItems dependentRequired dependencies additionalItems'.split(
    ' ',
  ),
  ...'nullable readOnly writeOnly discriminator default example examples'.split(' '),
]

const childrenOf = (schema: Schema): Schema[] => [
  ...(schema.ref ? [schema.ref()] : []),
  ...SUBSCHEMA_KEYWORDS.flatMap((keyword) => schema[keyword] ?? []),
  ...LIST_KEYWORDS.flatMap((keyword) => schema[keyword] ?? []),
  ...MAP_KEYWORDS.flatMap((keyword) => [...(schema[keyword]?.values() ?? [])]),
]

/** The schemas that are defined by name, used or not. */
export function namedSchemas({ document, schemas }: Generator): Schema[] {
  return ['/components/schemas', '/definitions', '/$defs'].flatMap((holder) =>
    Object.keys(asObject(valueAt(document.data, holder))).map((name) => schemas.at(childPointer(holder, name))),
  )
}

function callFaults({ raw, pointer: holder }: Schema, { extensions }: Generator, fake: Fake): DocumentFault[] {
  return Object.entries(CALL_KEYWORDS).flatMap(([keyword, library]) => {
    const written = raw[keyword]
    if (written === undefined) return []
    const pointer = childPointer(holder, keyword)
    try {
      compileCall(library, written, fake, extensions)(fake)
      return []
    } catch (error) {
      const cause = `${library} failed: ${messageOf(error).split('\n')[0]}`
      const diagnostic =
        error instanceof SpecimenError
          ? error.diagnostic
          : { code: 'invalid-arguments', cause, remedy: 'Check the arguments.' }
      return faultOf({ ...diagnostic, pointer })
    }
  })
}

/** Keywords that are ignored, and so let anything pass. */
function ignoredKeywords(
  { pattern, raw, pointer, ref, properties, required }: Schema,
  ownKeywords: string[],
): DocumentFault[] {
  const faults: DocumentFault[] = []
  const warn = (keyword: string, cause: string, remedy: string, holder = pointer): unknown =>
    faults.push({ severity: 'warning', code: 'invalid-schema', pointer: childPointer(holder, keyword), cause, remedy })
  if (typeof raw.pattern === 'string' && !pattern && !ref)
    warn('pattern', 'The pattern cannot be read, so any text passes.', 'Write it as a JavaScript regular expression.')
  for (const key of Object.keys(raw)) {
    const meant = key.startsWith('x-') || ownKeywords.includes(key) ? undefined : misspeltName(key, KEYWORDS)
    if (meant && !(meant in raw))
      warn(key, `There is no keyword "${key}", so it is ignored.`, `Did you mean "${meant}"?`)
  }
  for (const [name, property] of properties ?? []) {
    if (property.raw.required !== true || required?.includes(name)) continue
    const remedy = `List "${name}" under "required", beside "properties".`
    warn('required', '"required: true" on a property is ignored, so it may be absent.', remedy, property.pointer)
  }
  const names = [...(properties?.keys() ?? [])]
  for (const name of ref || raw.allOf ? [] : (required ?? [])) {
    const meant = misspeltName(name, names)
    if (meant && !required?.includes(meant))
      warn('required', `"${name}" is required, and is none of the properties.`, `Did you mean "${meant}"?`)
  }
  return faults
}

/** `ofParameters` are the roots whose values are sent as text. */
export function schemaFaults(
  generator: Generator,
  roots: Schema[],
  ofParameters: Schema[],
  limits: Limits,
): DocumentFault[] {
  const all = new Set([...roots, ...ofParameters])
  for (const schema of all) for (const child of childrenOf(schema)) all.add(child)
  const texts = new Set(ofParameters.flatMap((schema) => [schema, ...(schema.items ? [schema.items] : [])]))
  const satisfiability = new Satisfiability(generator, limits)
  const { locale, propAliases } = generator.settingsWith({})
  const fake = new Fake(locale)
  const ownKeywords = Object.keys({ ...propAliases, ...generator.extensions.keywords })
  return [...all].flatMap((schema) => {
    const unsatisfiable = satisfiability.faultOf(schema)
    return [
      ...(unsatisfiable ? [unsatisfiable] : []),
      ...(unsatisfiable?.severity === 'error' ? [] : schemaExampleFaults(generator, schema, texts.has(schema), limits)),
      ...callFaults(schema, generator, fake),
      ...typosOf(schema, generator.extensions).map((typo): DocumentFault => ({ ...typo, severity: 'warning' })),
      ...ignoredKeywords(schema, ownKeywords),
    ]
  })
}
