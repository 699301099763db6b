/** The mapping that a parent's discriminator implies when it has none, as it always is in Swagger 2. */
import { asString } from '../core/json.js'
import { plainName } from '../fake/words.js'
import { conjuncts, type Schema } from './schema.js'

/** The lists of texts that these schemas allow for a property. */
const allowedTags = (parts: readonly Schema[], property: string): string[][] =>
  parts
    .flatMap((part) => part.properties?.get(property) ?? [])
    .flatMap((member) => [...conjuncts(member)])
    .flatMap((part) => (part.enum ? [part.enum.filter((value) => typeof value === 'string')] : []))

/** A subclass's tag. Undefined if the parent's enum has no value for it. */
function tagOf(subclass: Schema, parent: Schema, property: string): string | undefined {
  const { raw, name = '' } = subclass
  const inherited = conjuncts(parent)
  const added = [...conjuncts(subclass)].filter((part) => !inherited.has(part))
  const own = allowedTags(added, property).find(({ length }) => length === 1)?.[0]
  const [allowed = [name]] = allowedTags([...inherited], property)
  const written = asString(raw['x-ms-discriminator-value'] ?? raw['x-discriminator-value'])
  const stem = plainName(name.replace(/(?<=.)(Dto|DTO|Model|Response|Request)$/, ''))
  return own ?? written ?? allowed.find((tag) => [plainName(name), stem].includes(plainName(tag)))
}

/** `candidates` are the document's named schemas that extend anything. */
export function impliedMapping(parent: Schema, property: string, candidates: readonly Schema[]): Map<string, string> {
  const classes = new Map<string, Schema>()
  for (const candidate of candidates) {
    const ancestors = conjuncts(candidate)
    const tag = candidate !== parent && ancestors.has(parent) ? tagOf(candidate, parent, property) : undefined
    if (tag === undefined) continue
    // A tag that is only inherited stays with the class that it came from.
    const holder = classes.get(tag)
    if (!holder || !ancestors.has(holder)) classes.set(tag, candidate)
  }
  return new Map([...classes].map(([tag, { pointer }]) => [tag, pointer]))
}
