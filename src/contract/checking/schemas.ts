/** Walks a document's schemas, and checks each once. */
import { didYouMean, messageOf, SpecimenError } from '../../documents/diagnostic.js'
import { asObject } from '../../documents/json.js'
import type { Limits } from '../../documents/limits.js'
import { childPointer, valueAt } from '../../documents/pointer.js'
import { compileCall } from '../../fake/calls.js'
import { Fake } from '../../fake/fake.js'
import type { Generator } from '../../generator/generator.js'
import { CALL_KEYWORDS } from '../../generator/makers/keywords.js'
import { LIST_KEYWORDS, MAP_KEYWORDS, SUBSCHEMA_KEYWORDS, TYPE_NAMES, type Schema } from '../../schema/schema.js'
import { schemaExampleFaults } from './examples.js'
import { faultOf, type Fault } from './fault.js'
import { Satisfiability } from './unsatisfiable.js'

const childrenOf = (schema: Schema): Schema[] => [
  ...(schema.ref ? [schema.ref()] : []),
  ...SUBSCHEMA_KEYWORDS.flatMap((keyword) => schema[keyword] ?? []),
  ...LIST_KEYWORDS.flatMap((keyword) => schema[keyword] ?? []),
  ...MAP_KEYWORDS.flatMap((keyword) => [...(schema[keyword]?.values() ?? [])]),
]

/** Those that are defined by name, used or not. */
export function namedSchemas({ document, schemas }: Generator): Schema[] {
  return ['/components/schemas', '/definitions', '/$defs'].flatMap((holder) =>
    Object.keys(asObject(valueAt(document.data, holder))).map((name) => schemas.at(childPointer(holder, name))),
  )
}

function callFaults({ raw, pointer: holder }: Schema, { extensions }: Generator, fake: Fake): Fault[] {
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
function ignoredKeywords({ unknownType, pattern, raw, pointer, ref }: Schema): Fault[] {
  const faults: Fault[] = []
  const warn = (keyword: string, cause: string, remedy: string): unknown =>
    faults.push({ severity: 'warning', code: 'invalid-schema', pointer: childPointer(pointer, keyword), cause, remedy })
  if (unknownType !== undefined)
    warn(
      'type',
      `There is no type "${unknownType}", so any value passes.`,
      didYouMean(unknownType, TYPE_NAMES, `Use one of ${TYPE_NAMES.join(', ')}.`),
    )
  if (typeof raw.pattern === 'string' && !pattern && !ref)
    warn('pattern', 'The pattern cannot be read, so any text passes.', 'Write it as a JavaScript regular expression.')
  return faults
}

/** `ofParameters` are the roots whose values are sent as text. */
export function schemaFaults(generator: Generator, roots: Schema[], ofParameters: Schema[], limits: Limits): Fault[] {
  const all = new Set([...roots, ...ofParameters])
  for (const schema of all) for (const child of childrenOf(schema)) all.add(child)
  const texts = new Set(ofParameters.flatMap((schema) => [schema, ...(schema.items ? [schema.items] : [])]))
  const satisfiability = new Satisfiability(generator, limits)
  const fake = new Fake(generator.settingsWith({}).locale)
  return [...all].flatMap((schema) => {
    const unsatisfiable = satisfiability.faultOf(schema)
    return [
      ...(unsatisfiable ? [unsatisfiable] : []),
      ...(unsatisfiable?.severity === 'error' ? [] : schemaExampleFaults(generator, schema, texts.has(schema), limits)),
      ...callFaults(schema, generator, fake),
      ...ignoredKeywords(schema),
    ]
  })
}
