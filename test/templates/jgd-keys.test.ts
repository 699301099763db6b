import { expect, test } from 'vitest'
import { ARGUMENT_KEYS } from '../../src/templates/jgd/argument-keys.js'
import { PLAIN_KEYS } from '../../src/templates/jgd/keys.js'
import { generate, jgdRoot, UUID } from './harness.js'

/** Something to read, with no part of a pattern left in it. */
const TEXT = /^(?!.*(undefined|\bnull\b|[{}#]))(?=.*[\p{L}\d])\S(.*\S)?$/u
const words = (least) => (text) => TEXT.test(text) && text.split(' ').length >= least
const SENTENCE = '[A-Z][a-z]*( [a-z]+){3,16}\\.'
const PARAGRAPH = `${SENTENCE}( ${SENTENCE}){2,8}`
const whole = (source) => new RegExp(`^(${source})$`)
const IPV4 = '(\\d{1,3}\\.){3}\\d{1,3}'
const IPV6 = '[0-9a-f]+(:[0-9a-f]*){2,7}'
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/
const BELOW_500 = [200, 201, 204, 301, 302, 400, 401, 403, 404]
const inBoth = (keys) =>
  keys
    .split(' ')
    .map((key) => `chrono.${key} time.${key}`)
    .join(' ')

function passesLuhn(digits) {
  const weighted = [...digits].reverse().map((digit, index) => String(digit * (1 + (index % 2))))
  return [...weighted.join('')].reduce((sum, digit) => sum + Number(digit), 0) % 10 === 0
}

const SHAPES = {
  ulid: /^[0-7][0-9A-HJKMNP-TV-Z]{25}$/,
  'uuid.v4 string.uuid': UUID,
  'name.firstName name.lastName name.title name.suffix person.firstName person.lastName': TEXT,
  'name.name name.fullName person.fullName': words(2),
  'name.nameWithTitle company.catchPhrase company.bs job.title': words(3),
  'address.cityName address.cityPrefix address.citySuffix address.countryName address.stateName': TEXT,
  'address.stateAbbr address.streetName address.streetSuffix': TEXT,
  'address.secondaryAddressType': (text) => TEXT.test(text) && !/\d/.test(text),
  'address.buildingNumber address.secondaryAddress': (text) => TEXT.test(text) && /\d/.test(text),
  'address.zipCode address.postCode': /^[A-Z\d][A-Z\d -]{3,9}$/,
  'address.countryCode': /^[A-Z]{2}$/,
  'address.timeZone': /^[A-Z]\w+(\/[\w+-]+)+$/,
  'address.latitude': (value) => typeof value === 'number' && Math.abs(value) <= 90,
  'address.longitude': (value) => typeof value === 'number' && Math.abs(value) <= 180,
  'address.geohash': /^[0-9b-hjkmnp-z]{5}$/,
  'internet.safeEmail internet.email': /^[a-z\d-]+(\.[a-z\d-]+)*@example\.(com|net|org)$/,
  'internet.freeEmail': /^[a-z\d-]+(\.[a-z\d-]+)*@[a-z]+(\.[a-z]+)+$/,
  'internet.freeEmailProvider': /^[a-z]+(\.[a-z]+)+$/,
  'internet.domainSuffix': /^[a-z]+$/,
  'internet.username': /^[\w-]+$/,
  'internet.password': /^\w{8,15}$/,
  'internet.url': /^https:\/\/[a-z-]+\.example\.com\/[a-z]+$/,
  'internet.IPv4': whole(IPV4),
  'internet.IPv6': whole(IPV6),
  'internet.IP': whole(`${IPV4}|${IPV6}`),
  'internet.MACAddress': /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/,
  'internet.userAgent': /^\w+\/\d/,
  'phone_number.phoneNumber phone_number.cellNumber': /^[\d(+][\d ().-]{6,}$/,
  'company.companyName company.name company.companySuffix company.profession company.industry': TEXT,
  'company.buzzword company.buzzwordMiddle company.buzzwordTail company.bsVerb company.bsAdj company.bsNoun': TEXT,
  'job.seniority job.field job.position color.color currency.currencyName': TEXT,
  'lorem.word': /^[a-z]+$/,
  'lorem.words': /^[a-z]+( [a-z]+){2,6}$/,
  'lorem.sentence': whole(SENTENCE),
  'lorem.sentences': whole(`${SENTENCE}( ${SENTENCE}){1,4}`),
  'lorem.paragraph': whole(PARAGRAPH),
  'lorem.paragraphs': whole(`${PARAGRAPH}(\n\n${PARAGRAPH}){1,3}`),
  'markdown.italicWord': /^\*[a-z]+\*$/,
  'markdown.boldWord': /^\*\*[a-z]+\*\*$/,
  'markdown.link': /^\[[a-z]+\]\(https:\S+\)$/,
  'markdown.bulletPoints': /^- .+(\n- .+){2,6}$/,
  'markdown.listItems': /^1\. .+\n2\. .+\n3\. .+(\n\d\. .+){0,4}$/,
  'markdown.blockQuoteSingleLine': whole(`> ${SENTENCE}`),
  'markdown.blockQuoteMultiLine': /^> .+(\n> .+){1,4}$/,
  'markdown.code': /^`[a-z]+( [a-z]+){2,6}`$/,
  'boolean.boolean': (value) => typeof value === 'boolean',
  'number.digit': (value) => Number.isInteger(value) && value >= 0 && value <= 9,
  'number.numberWithFormat': /^\d{3}-\d{3}-\d{4}$/,
  'http.validStatusCode': (value) => BELOW_500.includes(value),
  'http.rfcStatusCode': (value) => [...BELOW_500, 500, 502, 503].includes(value),
  'color.hexColor': /^#[0-9a-f]{6}$/,
  'color.rgbColor': /^rgb\(\d+, \d+, \d+\)$/,
  'color.rgbaColor': /^rgba\(\d+, \d+, \d+, 0\.\d\)$/,
  'color.hslColor': /^hsl\(\d+, \d+%, \d+%\)$/,
  'color.hslaColor': /^hsla\(\d+, \d+%, \d+%, 0\.\d\)$/,
  'currency.currencyCode': /^[A-Z]{3}$/,
  'currency.currencySymbol': /^\S.{0,5}$/,
  'finance.bic': /^[A-Z]{6}[A-Z\d]{2}([A-Z\d]{3})?$/,
  'finance.isin': (text) =>
    /^[A-Z]{2}[A-Z\d]{9}\d$/.test(text) && passesLuhn(text.replace(/[A-Z]/g, (letter) => parseInt(letter, 36))),
  'creditcard.creditCardNumber': (text) => /^[\d-]{13,}$/.test(text) && passesLuhn(text.replaceAll('-', '')),
  'barcode.isbn10': /^(\d-?){9}[\dX]$/,
  'barcode.isbn13': /^(\d-?){13}$/,
  'barcode.isbn': /^((\d-?){9}[\dX]|(\d-?){13})$/,
  'filesystem.filePath': /^(\/[\w.+-]+)+\/[\w-]+\.\w+$/,
  'filesystem.dirPath': /^(\/[\w.+-]+)+$/,
  'filesystem.fileName': /^[\w-]+\.\w+$/,
  'filesystem.fileExtension': /^\w+$/,
  'filesystem.mimeType': /^[a-z]+\/[\w.+-]+$/,
  'filesystem.semver': /^\d+\.\d+\.\d+(-[a-z]+\.\d)?$/,
  'filesystem.semverStable': /^\d+\.\d+\.\d+$/,
  'filesystem.semverUnstable': /^\d+\.\d+\.\d+-[a-z]+\.\d$/,
  'administrative.healthInsuranceCode': /^\d{3}-\d\d-\d{4}$/,
  'automotive.licencePlate': /^[A-Z]{3}-\d{3}$/,
  [inBoth('time')]: /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/,
  [inBoth('date')]: /^\d{4}-\d\d-\d\d$/,
  [inBoth('duration')]: /^PT\d+S$/,
  [inBoth('dateTime dateTimeBefore dateTimeAfter dateTimeBetween')]: DATE_TIME,
}
const shapes = Object.entries(SHAPES).flatMap(([keys, shape]) => keys.split(' ').map((key) => [key, shape]))

test('every built-in key has its shape listed here', () => {
  expect(shapes.map(([key]) => key).sort()).toEqual(Object.keys({ ...PLAIN_KEYS, ...ARGUMENT_KEYS }).sort())
})

test.each(['EN', 'FR_FR', 'DE_DE', 'IT_IT', 'PT_BR', 'JA_JP', 'AR_SA', 'CY_GB'])(
  'every key has its shape in %s',
  (defaultLocale) => {
    const fields = Object.fromEntries(shapes.map(([key]) => [key, `\${${key}}`]))
    const items = generate('jgd', { ...jgdRoot(fields, { count: 200 }), defaultLocale })
    const misfits = shapes.flatMap(([key, shape]) => {
      const fits = shape instanceof RegExp ? (value) => typeof value === 'string' && shape.test(value) : shape
      return items
        .filter((item) => !fits(item[key]))
        .slice(0, 1)
        .map((item) => [key, item[key]])
    })
    expect(items).toHaveLength(200)
    expect(misfits).toEqual([])
  },
)
