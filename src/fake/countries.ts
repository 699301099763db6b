/** Real countries, each with its own capital and currency, which faker does not relate. */
import type * as CountriesList from 'countries-list'
import { onDemand } from '../core/on-demand.js'

export type Country = Record<'name' | 'countryCode' | 'capital' | 'currency' | 'currencyCode', string>

const countryList = onDemand<typeof CountriesList>('countries-list')
const currencyList = onDemand<{ currencies: Record<string, { name: string } | undefined> }>('countries-list/currencies')
let loaded: Country[] | undefined

function load(): Country[] {
  const { countries } = countryList()
  const { currencies } = currencyList()
  return Object.entries(countries).flatMap(([countryCode, { name, capital, currency: codes }]) => {
    const currencyCode: string = codes[0] ?? ''
    const currency = currencies[currencyCode]?.name
    return capital && currency ? [{ name, countryCode, capital, currency, currencyCode }] : []
  })
}

export const countries = (): Country[] => (loaded ??= load())
