/** Calls to faker and chance that a document names. Only real generator methods can be reached. */
import type { Faker } from '@faker-js/faker'
import { didYouMean, SpecimenError } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { asText, copyOf, isObject, own, parseJsonText, preview, toJson, type Json } from '../core/json.js'
import { chanceClass, type Chance, type Fake } from './fake.js'
import { modernise } from './legacy-faker.js'
import { refusePromise, type PluginFunction } from './plugin-function.js'

export type Library = 'faker' | 'chance'
export type Call = (fake: Fake) => unknown

export interface LibraryExtensions {
  /** More methods for `faker:`, by their full name, such as `acme.sku`. */
  faker?: Record<string, PluginFunction<[faker: Faker, ...args: Json[]]>>
  /** More methods for `chance:`. */
  chance?: Record<string, PluginFunction<[chance: Chance, ...args: Json[]]>>
}

type Method = (...args: unknown[]) => unknown

const CHANCE_INTERNALS = /^(constructor|mixin|get|set|n|unique|mersenne_twister|blueimp_md5|luhn_\w+|mt)$/
const SIZED_BY_NUMBER = /^(lorem\.|word\.|string\.|finance\.(accountNumber|pin)|helpers\.(multiple|uniqueArray)|pad$)/
const SIZE_OPTION =
  /^(length|count|words|sentences|syllables|linebreak|dec|fixed|wordCount|sentenceCount|width|height)$/
const LARGEST_SIZE = 10_000

const methodsByFaker = new WeakMap<Faker, Map<string, Method>>()

function methodsOf({ faker }: Fake): Map<string, Method> {
  return getOrCreate(methodsByFaker, faker, () => {
    const methods = new Map<string, Method>()
    for (const [module, members] of Object.entries(faker)) {
      if (/^_|^fakerCore$|efinitions$/.test(module)) continue
      for (const [name, member] of Object.entries(members as object))
        if (typeof member === 'function') methods.set(`${module}.${name}`, member as Method)
    }
    return methods
  })
}

function chanceMethodNames(): string[] {
  const methods = Object.entries(chanceClass().prototype as object)
  return methods
    .filter(([name, method]) => typeof method === 'function' && !CHANCE_INTERNALS.test(name))
    .map(([name]) => name)
}

function asksTooMuch(argument: Json, isSize: boolean): boolean {
  if (typeof argument === 'object' && argument !== null) {
    return Object.entries(argument).some(([key, member]) => asksTooMuch(member, isSize || SIZE_OPTION.test(key)))
  }
  return isSize && Number(argument) > LARGEST_SIZE
}

function unknownMethod(library: Library, name: string, known: string[]): SpecimenError {
  const remedy = didYouMean(name, known, `See ${library}'s documentation for its methods.`)
  return new SpecimenError({ code: 'unknown-method', cause: `${library} has no method "${name}".`, remedy })
}

/** `{{person.firstName}} {{person.lastName}}`. Faker's own reading of these walks any property, so we read them. */
function compileMustaches(text: string, fake: Fake, extensions: LibraryExtensions): Call {
  const pieces = text.split(/\{\{(.*?)\}\}(?!\})/).map((piece, index): Call => {
    if (index % 2 === 0) return () => piece
    const [, name = piece, inside = ''] = /^\s*([^(\s]+)\s*(?:\((.*)\))?\s*$/.exec(piece) ?? []
    const args = (parseJsonText(`[${inside}]`) as Json[] | undefined) ?? [inside]
    return compileMethod('faker', name, args, fake, extensions)
  })
  return (current) => pieces.map((piece) => asText(toJson(piece(current)))).join('')
}

/** Throws a SpecimenError, without a place, when there is no such method. */
export function compileMethod(
  library: Library,
  written: string,
  given: Json[],
  fake: Fake,
  extensions: LibraryExtensions = {},
): Call {
  const fakerExtension = library === 'faker' ? own(extensions.faker, written) : undefined
  if (fakerExtension) return ({ faker }) => refusePromise(`"${written}"`, fakerExtension(faker, ...given))
  const chanceExtension = library === 'chance' ? own(extensions.chance, written) : undefined
  if (chanceExtension) return ({ chance }) => refusePromise(`"${written}"`, chanceExtension(chance, ...given))

  const { name, args } = library === 'faker' ? modernise(written, given) : { name: written, args: given }
  if (asksTooMuch(args, SIZED_BY_NUMBER.test(name))) {
    const cause = `${written} is asked for a size above ${LARGEST_SIZE}.`
    throw new SpecimenError({ code: 'invalid-arguments', cause, remedy: 'Ask for less.' })
  }
  if (library === 'chance') {
    const known = chanceMethodNames()
    if (!known.includes(name)) throw unknownMethod(library, name, [...known, ...Object.keys(extensions.chance ?? {})])
    // Chance writes its defaults into the options that it is given.
    return ({ chance }) => chance[name]?.(...copyOf(args))
  }
  if (name === 'fake' || name === 'helpers.fake') {
    const calls = args.flat().map((text) => compileMustaches(asText(text), fake, extensions))
    return (current) => current.random.pick(calls)(current)
  }
  if (!methodsOf(fake).has(name)) {
    throw unknownMethod(library, written, [...methodsOf(fake).keys(), ...Object.keys(extensions.faker ?? {})])
  }
  // A list of choices is often written without the brackets that make it one argument.
  const choices = /^helpers\.(arrayElements?|shuffle)$/.test(name) && !Array.isArray(args[0]) ? [args] : args
  const call: Call = (current) => methodsOf(current).get(name)?.(...choices)
  return written === 'time.recent' ? (current) => Number(call(current)) : call
}

/** Reads the value of a `faker` or `chance` keyword: `a.b`, `{ a.b: [arguments] }` or `{ a.b: argument }`. */
export function compileCall(library: Library, written: Json, fake: Fake, extensions: LibraryExtensions = {}): Call {
  if (typeof written === 'string' && written.includes('{{')) return compileMustaches(written, fake, extensions)
  const [name, given] =
    typeof written === 'string' ? [written, []] : (Object.entries(isObject(written) ? written : {})[0] ?? [])
  if (name === undefined) throw unknownMethod(library, preview(written), [])
  const args = Array.isArray(given) ? given : given === null || given === undefined ? [] : [given]
  const isListOfChoices = library === 'chance' && /^(pick(one|set)?|shuffle)$/.test(name) && !Array.isArray(args[0])
  return compileMethod(library, name, isListOfChoices ? [args] : args, fake, extensions)
}
