/** The generators that give an object of strings, or one member of it. */
import { mapValues, own } from '../../core/json.js'
import { countries, type Country } from '../../fake/countries.js'
import { Subject } from '../../fake/meanings/subject.js'
import { TEXTS, type TextMeaning } from '../../fake/meanings/texts.js'
import { recordShape } from '../shape.js'
import { fromFaker, VALUES, type Draw } from '../values.js'
import { generator, type FieldGenerator } from './generator.js'

/** The members of one object share a subject, and so agree with each other. */
type Member = (subject: Subject) => string

const meaning =
  (name: TextMeaning): Member =>
  (subject) =>
    TEXTS[name](subject, '')
const drawn =
  (draw: Draw): Member =>
  ({ fake }) =>
    draw(fake)
const fact =
  (name: string, draw: Draw): Member =>
  (subject) =>
    subject.remember(name, () => draw(subject.fake))
const ofCountry =
  (key: keyof Country): Member =>
  (subject) =>
    subject.remember('country', () => subject.random.pick(countries()))[key]

const street = fact(
  'street',
  fromFaker(({ location }) => location.streetAddress()),
)
const city = fact('city', VALUES.city)
const state = fact('state', VALUES.state)
const zipCode = fact('zipCode', VALUES.postcode)
const domainName = fact('domainName', VALUES.domainName)

const RECORDS: Record<string, Record<string, Member>> = {
  name: {
    firstName: meaning('firstName'),
    lastName: meaning('lastName'),
    fullName: meaning('fullName'),
    prefix: drawn(VALUES.honorific),
    suffix: drawn(VALUES.nameSuffix),
    title: drawn(VALUES.jobTitle),
  },
  internet: {
    emailAddress: meaning('email'),
    domainName,
    url: (subject) => `https://${domainName(subject)}`,
    username: meaning('username'),
  },
  address: {
    streetAddress: street,
    city,
    state,
    zipCode,
    country: ofCountry('name'),
    countryCode: ofCountry('countryCode'),
    fullAddress: (subject) => `${street(subject)}, ${city(subject)}, ${state(subject)} ${zipCode(subject)}`,
  },
  company: {
    name: drawn(VALUES.company),
    industry: drawn(VALUES.industry),
    profession: drawn(VALUES.profession),
    buzzword: drawn(VALUES.buzzword),
  },
  country: {
    name: ofCountry('name'),
    countryCode: ofCountry('countryCode'),
    capital: ofCountry('capital'),
    currency: ofCountry('currency'),
    currencyCode: ofCountry('currencyCode'),
  },
  book: {
    title: drawn(fromFaker(({ book }) => book.title())),
    author: drawn(fromFaker(({ book }) => book.author())),
    publisher: drawn(fromFaker(({ book }) => book.publisher())),
    genre: drawn(fromFaker(({ book }) => book.genre())),
  },
  finance: { iban: meaning('iban'), bic: meaning('bic'), creditCard: drawn(VALUES.creditCard) },
}

export const RECORD_NAMES = Object.entries(RECORDS).flatMap(([name, members]) => [
  name,
  ...Object.keys(members).map((member) => `${name}.${member}`),
])

export function findRecord(name: string, memberName?: string): FieldGenerator | undefined {
  const members = own(RECORDS, name)
  if (!members) return undefined
  if (memberName !== undefined) {
    const member = own(members, memberName)
    return member && generator({}, () => ({ draw: ({ run }) => member(new Subject(run.fake)) }))
  }
  const whole = generator({}, () => ({
    draw({ run }) {
      const subject = new Subject(run.fake)
      return mapValues(members, (member) => member(subject))
    },
    shape: recordShape(Object.keys(members)),
  }))
  const values = 1 + Object.keys(members).length
  // A filter may leave null, so only a record without one is known to be this large.
  return (use) => (use.filter ? whole(use) : { ...whole(use), least: { values, size: 10 * values } })
}
