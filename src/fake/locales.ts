/** Faker's locales, each loaded only when it is asked for: all of them together take half a second. */
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import type { Faker } from '@faker-js/faker'

const require = createRequire(import.meta.url)

export function localeNames(): string[] {
  return readdirSync(dirname(require.resolve('@faker-js/faker/locale/en')))
    .filter((file) => file.endsWith('.js') && file !== 'base.js')
    .map((file) => file.slice(0, -3))
    .sort()
}

let namesByLowerCase: Map<string, string> | undefined

/** Faker's name for a locale written as `de`, `de-DE` or `DE_DE`, or undefined when it has no such language. */
export function findLocale(name: string): string | undefined {
  namesByLowerCase ??= new Map(localeNames().map((known) => [known.toLowerCase(), known]))
  const wanted = name.toLowerCase().replaceAll('-', '_')
  const [language = ''] = wanted.split('_')
  const relative = [...namesByLowerCase.values()].find((known) => known.startsWith(`${language}_`))
  return namesByLowerCase.get(wanted) ?? namesByLowerCase.get(language) ?? relative
}

/** A faker of its own for a locale that `findLocale` named, drawing from `next`. */
export function createFaker(locale: string, next: () => number): Faker {
  const { faker } = require(`@faker-js/faker/locale/${locale}`) as { faker: Faker }
  // The package's index exports the class too, but loads every locale.
  const FakerClass = faker.constructor as typeof Faker
  return new FakerClass({ locale: faker.rawDefinitions, randomizer: { next, seed: () => undefined } })
}
