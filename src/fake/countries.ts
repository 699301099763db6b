/** Real countries, each with its own capital and currency, which faker does not relate. */
import { createRequire } from 'node:module'
import type * as CountriesList from 'countries-list'

export type Country = Record<'name' | 'countryCode' | 'capital' | 'currency' | 'currencyCode', string>

let loaded: Country[] | undefined

function load(): Country[] {
  const { countries } = createRequire(import.meta.url)('countries-list') as typeof CountriesList
  const { currencies } = createRequire(import.meta.url)('countries-list/currencies') as {
    currencies: Record<string, { name: string } | undefined>
  }
  return Object.entries(countries).flatMap(([countryCode, { name, capital, currency: codes }]) => {
    const currencyCode: string = codes[0] ?? ''
    const currency = currencies[currencyCode]?.name
    return capital && currency ? [{ name, countryCode, capital, currency, currencyCode }] : []
  })
}

export const countries = (): Country[] => (loaded ??= load())
