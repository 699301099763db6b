/** JGD's built-in keys that take no arguments. */
import type { Faker } from '@faker-js/faker'
import type { Json } from '../../core/json.js'
import { englishFaker } from '../../fake/fallback.js'
import { Subject } from '../../fake/meanings/subject.js'
import { DIGITS, UPPER, type Random } from '../../fake/random.js'
import { fromFaker, fromMeaning, VALUES, type Draw } from '../values.js'

const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ'
const STATUSES_BELOW_500 = [200, 201, 204, 301, 302, 400, 401, 403, 404]
const STATUSES = [...STATUSES_BELOW_500, 500, 502, 503]

const inEnglish =
  (draw: (faker: Faker) => string): Draw =>
  (fake) =>
    draw(englishFaker(fake))
const joined =
  (...parts: Draw[]): Draw =>
  (fake) =>
    parts.map((part) => part(fake)).join(' ')
const listed = (list: (faker: Faker) => unknown): Draw =>
  fromFaker((faker) => faker.helpers.arrayElement(list(faker) as string[]))

/** Each `#` becomes a digit, and each `^` a digit other than 0. */
export const fillDigits = (random: Random, format: string): string =>
  format.replace(/[#^]/g, (mark) => String(random.int(mark === '^' ? 1 : 0, 9)))

const ulid: Draw = ({ now, random }) => {
  const time = [...Math.max(0, Math.floor(now)).toString(32).padStart(10, '0')]
  return time.map((digit) => CROCKFORD.charAt(parseInt(digit, 32))).join('') + random.characters(CROCKFORD, 16)
}

const isin: Draw = ({ random }) => {
  const body = random.pick(['US', 'GB', 'DE', 'FR', 'JP', 'CH', 'NL']) + random.characters(DIGITS + UPPER, 9)
  const digits = [...[...body].map((character) => parseInt(character, 36)).join('')].reverse()
  // Luhn's sum, with each letter written as two digits.
  const sum = digits.reduce((total, digit, index) => {
    const weighted = Number(digit) * (index % 2 === 0 ? 2 : 1)
    return total + (weighted > 9 ? weighted - 9 : weighted)
  }, 0)
  return body + String((10 - (sum % 10)) % 10)
}

const currencySymbol: Draw = (fake) => {
  const { currency } = englishFaker(fake).definitions.finance
  return fake.random.pick(currency.filter(({ symbol }) => symbol !== '')).symbol
}

const unitType: Draw = (fake) =>
  listed(({ definitions }) => definitions.location.secondary_address)(fake)
    .replace(/\{\{.*?\}\}|[#?!]/g, '')
    .trim() || 'Apt.'

const rgb = (random: Random): string => `${random.int(0, 255)}, ${random.int(0, 255)}, ${random.int(0, 255)}`
const hsl = (random: Random): string => `${random.int(0, 359)}, ${random.int(0, 100)}%, ${random.int(0, 100)}%`
const fullName = fromMeaning('fullName')
const uuid: Draw = ({ random }) => random.uuid()
const freeEmailProvider = listed(({ definitions }) => definitions.internet.free_email)
const ipv4 = inEnglish(({ internet }) => internet.ipv4({ network: 'private-a' }))
const ipv6 = fromMeaning('ipv6')
const buzzwordMiddle = fromFaker(({ company }) => company.catchPhraseDescriptor())
const buzzwordTail = fromFaker(({ company }) => company.catchPhraseNoun())
const bsVerb = fromFaker(({ company }) => company.buzzVerb())
const bsAdj = fromFaker(({ company }) => company.buzzAdjective())
const bsNoun = fromFaker(({ company }) => company.buzzNoun())
const seniority = fromFaker(({ person }) => person.jobDescriptor())
const jobField = fromFaker(({ person }) => person.jobArea())
const position = fromFaker(({ person }) => person.jobType())
const isbn = (variant: 10 | 13): Draw => inEnglish(({ commerce }) => commerce.isbn(variant))
const stableVersion = fromMeaning('version')
const unstableVersion: Draw = (fake) =>
  `${stableVersion(fake)}-${fake.random.pick(['alpha', 'beta', 'rc'])}.${fake.random.int(1, 9)}`
const directory = inEnglish(({ system }) => system.directoryPath())
const fileExtension = inEnglish(({ system }) => system.commonFileExt())
const fileName: Draw = (fake) => `${fromMeaning('machineName')(fake)}.${fileExtension(fake)}`

export const PLAIN_KEYS: Record<string, Draw<Json>> = {
  ulid,
  'uuid.v4': uuid,
  'string.uuid': uuid,

  'name.firstName': fromMeaning('firstName'),
  'name.lastName': fromMeaning('lastName'),
  'name.name': fullName,
  'name.fullName': fullName,
  'name.title': VALUES.honorific,
  'name.suffix': VALUES.nameSuffix,
  'name.nameWithTitle': fromFaker(({ person }) => {
    const sex = person.sexType()
    return `${person.prefix(sex)} ${person.firstName(sex)} ${person.lastName(sex)}`
  }),
  'person.firstName': fromMeaning('firstName'),
  'person.lastName': fromMeaning('lastName'),
  'person.fullName': fullName,

  'address.cityName': VALUES.city,
  'address.cityPrefix': listed(({ definitions }) => definitions.location.city_prefix),
  'address.citySuffix': listed(({ definitions }) => definitions.location.city_suffix),
  'address.countryName': fromFaker(({ location }) => location.country()),
  'address.countryCode': inEnglish(({ location }) => location.countryCode()),
  'address.stateName': VALUES.state,
  'address.stateAbbr': fromFaker(({ location }) => location.state({ abbreviated: true })),
  'address.streetName': fromFaker(({ location }) => location.street()),
  'address.streetSuffix': listed(({ definitions }) => definitions.location.street_suffix),
  'address.buildingNumber': fromFaker(({ location }) => location.buildingNumber()),
  'address.secondaryAddressType': unitType,
  'address.secondaryAddress': fromFaker(({ location }) => location.secondaryAddress()),
  'address.zipCode': VALUES.postcode,
  'address.postCode': VALUES.postcode,
  'address.timeZone': inEnglish(({ location }) => location.timeZone()),
  'address.latitude': ({ random }) => random.float(-90, 90, 4) + 0,
  'address.longitude': ({ random }) => random.float(-180, 180, 4) + 0,

  'internet.safeEmail': fromMeaning('email'),
  'internet.email': fromMeaning('email'),
  'internet.freeEmail': (fake) => `${new Subject(fake).handle}@${freeEmailProvider(fake)}`,
  'internet.freeEmailProvider': freeEmailProvider,
  'internet.domainSuffix': inEnglish(({ internet }) => internet.domainSuffix()),
  'internet.username': fromMeaning('username'),
  'internet.url': VALUES.url,
  'internet.IPv4': ipv4,
  'internet.IPv6': ipv6,
  'internet.IP': (fake) => fake.random.pick([ipv4, ipv6])(fake),
  'internet.MACAddress': fromMeaning('mac'),
  'internet.userAgent': fromMeaning('userAgent'),

  'phone_number.phoneNumber': VALUES.phone,
  'phone_number.cellNumber': VALUES.cellPhone,

  'company.companyName': VALUES.company,
  'company.name': VALUES.company,
  'company.companySuffix': listed(({ definitions }) => definitions.company.legal_entity_type),
  'company.buzzword': VALUES.buzzword,
  'company.buzzwordMiddle': buzzwordMiddle,
  'company.buzzwordTail': buzzwordTail,
  'company.catchPhrase': joined(VALUES.buzzword, buzzwordMiddle, buzzwordTail),
  'company.bsVerb': bsVerb,
  'company.bsAdj': bsAdj,
  'company.bsNoun': bsNoun,
  'company.bs': joined(bsVerb, bsAdj, bsNoun),
  'company.profession': VALUES.profession,
  'company.industry': VALUES.industry,

  'job.seniority': seniority,
  'job.field': jobField,
  'job.position': position,
  'job.title': joined(seniority, jobField, position),

  'number.digit': ({ random }) => random.int(0, 9),
  'http.rfcStatusCode': ({ random }) => random.pick(STATUSES),
  'http.validStatusCode': ({ random }) => random.pick(STATUSES_BELOW_500),

  'color.hexColor': fromMeaning('colour'),
  'color.rgbColor': ({ random }) => `rgb(${rgb(random)})`,
  'color.rgbaColor': ({ random }) => `rgba(${rgb(random)}, ${random.int(1, 9) / 10})`,
  'color.hslColor': ({ random }) => `hsl(${hsl(random)})`,
  'color.hslaColor': ({ random }) => `hsla(${hsl(random)}, ${random.int(1, 9) / 10})`,
  'color.color': fromFaker(({ color }) => color.human()),

  'currency.currencyCode': inEnglish(({ finance }) => finance.currencyCode()),
  'currency.currencyName': inEnglish(({ finance }) => finance.currencyName()),
  'currency.currencySymbol': currencySymbol,
  'finance.bic': fromMeaning('bic'),
  'finance.isin': isin,
  'creditcard.creditCardNumber': VALUES.creditCard,
  'barcode.isbn': (fake) => isbn(fake.random.pick([10, 13] as const))(fake),
  'barcode.isbn10': isbn(10),
  'barcode.isbn13': isbn(13),

  'filesystem.filePath': (fake) => `${directory(fake)}/${fileName(fake)}`,
  'filesystem.dirPath': directory,
  'filesystem.fileName': fileName,
  'filesystem.fileExtension': fileExtension,
  'filesystem.mimeType': inEnglish(({ system }) => system.mimeType()),
  'filesystem.semver': (fake) => (fake.random.bool(0.8) ? stableVersion : unstableVersion)(fake),
  'filesystem.semverStable': stableVersion,
  'filesystem.semverUnstable': unstableVersion,

  'administrative.healthInsuranceCode': ({ random }) => fillDigits(random, '^##-##-####'),
  'automotive.licencePlate': ({ random }) => `${random.characters(UPPER, 3)}-${random.characters(DIGITS, 3)}`,
}
