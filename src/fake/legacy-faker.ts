/** The names and positional arguments of faker 5 and 6, in today's terms. Documents written for Prism use them. */
import { isObject, own, type Json, type JsonObject } from '../core/json.js'

const MODULES: Record<string, string> = { name: 'person', address: 'location' }

const RENAMED: Record<string, string> = {
  'name.findName': 'person.fullName',
  'name.title': 'person.jobTitle',
  'address.cityName': 'location.city',
  'address.streetName': 'location.street',
  'address.stateAbbr': 'location.state',
  'datatype.uuid': 'string.uuid',
  'random.uuid': 'string.uuid',
  'random.boolean': 'datatype.boolean',
  'datatype.string': 'string.sample',
  'datatype.hexaDecimal': 'string.hexadecimal',
  'datatype.hexadecimal': 'string.hexadecimal',
  'datatype.datetime': 'date.anytime',
  'datatype.bigInt': 'number.bigInt',
  'random.arrayElement': 'helpers.arrayElement',
  'random.arrayElements': 'helpers.arrayElements',
  'helpers.randomize': 'helpers.arrayElement',
  'random.objectElement': 'helpers.objectValue',
  'random.word': 'word.sample',
  'random.words': 'word.words',
  'random.alpha': 'string.alpha',
  'random.alphaNumeric': 'string.alphanumeric',
  'random.numeric': 'string.numeric',
  'company.companyName': 'company.name',
  'company.bs': 'company.buzzPhrase',
  'phone.phoneNumber': 'phone.number',
  'internet.userName': 'internet.username',
  'internet.avatar': 'image.avatar',
  'internet.color': 'color.rgb',
  'commerce.color': 'color.human',
  'finance.account': 'finance.accountNumber',
  'finance.mask': 'string.numeric',
  'time.recent': 'date.recent',
  'git.shortSha': 'git.commitSha',
}

const OLD_IMAGE =
  /^image\.(imageUrl|image|abstract|animals|business|cats|city|food|nightlife|fashion|people|nature|sports|technics|transport)$/

/** The option that each position stood for, by today's name of the method. */
const POSITIONS: Record<string, string[]> = {
  'location.latitude': ['max', 'min', 'precision'],
  'location.longitude': ['max', 'min', 'precision'],
  'person.fullName': ['firstName', 'lastName'],
  'string.hexadecimal': ['length'],
  'internet.username': ['firstName', 'lastName'],
  'internet.email': ['firstName', 'lastName', 'provider'],
  'internet.password': ['length', 'memorable', 'pattern', 'prefix'],
  'image.url': ['width', 'height'],
  'finance.amount': ['min', 'max', 'dec', 'symbol', 'autoFormat'],
  'finance.iban': ['formatted', 'countryCode'],
  'commerce.price': ['min', 'max', 'dec', 'symbol'],
  'date.past': ['years', 'refDate'],
  'date.future': ['years', 'refDate'],
  'date.recent': ['days', 'refDate'],
  'date.soon': ['days', 'refDate'],
  'date.between': ['from', 'to'],
}

const OLD_MAX = 99_999

function oldNumberOptions(name: string, [first]: Json[]): JsonObject {
  const { precision, ...options } = isObject(first) ? first : {}
  const isFloat = name.endsWith('float')
  // A lone argument was the precision of a float, and the maximum of an integer.
  const step = (isFloat && typeof first === 'number' ? first : precision) ?? (isFloat ? 0.01 : 1)
  const max = !isFloat && typeof first === 'number' ? first : Number(options.min ?? 0) + OLD_MAX
  return { max, ...options, multipleOf: step }
}

function oldArguments(name: string, args: Json[]): Json[] {
  const [first] = args
  if (name === 'address.stateAbbr') return [{ abbreviated: true }]
  if (name === 'git.shortSha') return [{ length: 7 }]
  if (name === 'finance.mask') return [first ?? 4]
  if (name === 'random.alpha' && isObject(first))
    return [{ length: first.count ?? 1, casing: first.upcase ? 'upper' : 'lower' }]
  return args
}

export function modernise(name: string, args: Json[]): { name: string; args: Json[] } {
  if (/^(datatype|random)\.(number|float)$/.test(name)) {
    const options = oldNumberOptions(name, args)
    return { name: Number.isInteger(options.multipleOf) ? 'number.int' : 'number.float', args: [options] }
  }
  if (/^phone\.(phoneNumber|number)$/.test(name) && typeof args[0] === 'string')
    return { name: 'helpers.replaceSymbols', args }
  const [module = '', method = ''] = name.split('.')
  const moved = Object.hasOwn(MODULES, module) ? `${MODULES[module]}.${method}` : name
  const current = own(RENAMED, name) ?? (OLD_IMAGE.test(name) ? 'image.url' : moved)
  const given = oldArguments(name, args)
  const positions = own(POSITIONS, current)
  if (!positions || given.length === 0 || isObject(given[0])) return { name: current, args: given }
  const options = positions.map((option, index) => [option, given[index] ?? null] as const)
  return { name: current, args: [Object.fromEntries(options.filter(([, value]) => value !== null))] }
}
