/** The fake values that more than one language offers. Each is drawn without regard to the others. */
import type { Faker } from '@faker-js/faker'
import type { Fake } from '../fake/fake.js'
import { localOrEnglish } from '../fake/fallback.js'
import { Subject } from '../fake/meanings/subject.js'
import { TEXTS, type TextMeaning } from '../fake/meanings/texts.js'
import { WORDS } from '../fake/meanings/vocabulary.js'

export type Draw<T = string> = (fake: Fake) => T

/** Faker's value is trimmed, since some entries in its lists have stray spaces around them. */
export const fromFaker =
  (draw: (faker: Faker) => string): Draw =>
  (fake) =>
    localOrEnglish(fake, draw).trim()

export const fromMeaning =
  (meaning: TextMeaning): Draw =>
  (fake) =>
    TEXTS[meaning](new Subject(fake), '')

const domainName: Draw = ({ random }) => `${random.pick(WORDS)}-${random.pick(WORDS)}.example.com`

// Places, companies and phones come from faker, which has enough of them for a template that wants each to be unique.
export const VALUES = {
  honorific: fromFaker(({ person }) => person.prefix()),
  nameSuffix: fromFaker(({ person }) => person.suffix()),
  jobTitle: fromFaker(({ person }) => person.jobTitle()),
  city: fromFaker(({ location }) => location.city()),
  state: fromFaker(({ location }) => location.state()),
  postcode: fromFaker(({ location }) => location.zipCode()),
  phone: fromFaker(({ phone }) => phone.number({ style: 'national' })),
  cellPhone: fromFaker(({ phone }) => phone.number({ style: 'mobile' })),
  company: fromFaker(({ company }) => company.name()),
  buzzword: fromFaker(({ company }) => company.catchPhraseAdjective()),
  industry: fromMeaning('industry'),
  profession: fromMeaning('jobTitle'),
  creditCard: fromFaker(({ finance }) => finance.creditCardNumber()),
  domainName,
  url: (fake) => `https://${domainName(fake)}/${fake.random.pick(WORDS)}`,
} satisfies Record<string, Draw>
