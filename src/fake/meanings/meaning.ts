/** Looks a field up in the table of meanings. */
import { own } from '../../core/json.js'
import { plainName, singular, wordSet, wordsOf } from '../words.js'
import type { NumberMeaning } from './numbers.js'
import { FORMATS, HOLDERS, IDENTIFYING_FIELDS, NUMBER_ROWS, TEXT_ROWS, type MeaningRow } from './table.js'
import type { TextMeaning } from './texts.js'
import { phaseOf, type Phase } from './timeline.js'

/** Where a value stands, which is all that its meaning depends on. */
export interface FieldContext {
  name: string
  /** What the field belongs to, one word each, most likely first. */
  owners: readonly string[]
}

export interface Match<Meaning> {
  meaning: Meaning
  /** The words before the matched name: "sender" in `senderEmail`. */
  prefix: string
  owner: string
}

/** Words that say nothing of what a thing is. */
const FILLER = wordSet(`display full short long legal friendly new old primary default current original simple minimal
  compact brief by nullable public private base create update get list response result dto model schema object data
  detail summary info entity resource record body payload input output attribute property value html web api min max
  minimum maximum`)
const VERSION = /^v?\d+$/

/** The one word for the thing that a schema, a property or a path segment is named after. */
export function ownerWord(name: string): string | undefined {
  const words = wordsOf(name)
    .map(singular)
    .filter((word) => !FILLER.has(word) && !VERSION.test(word))
  // `CreateUserRequest` is about a user, but a `PullRequest` is a thing of its own.
  return words.at(words.length > 1 && words.at(-1) === 'request' ? -2 : -1)
}

export function ownersByFields(fields: readonly string[]): string[] {
  const names = fields.map(plainName)
  return IDENTIFYING_FIELDS.filter(([, pattern]) => names.some((name) => pattern.test(name))).map(([owner]) => owner)
}

class Index<Meaning> {
  private readonly meanings = new Map<string, Meaning>()

  constructor(rows: MeaningRow<Meaning>[]) {
    for (const [meaning, names, owners = ''] of rows) {
      for (const name of names.split(/\s+/)) {
        for (const owner of owners.split(/\s+/)) this.meanings.set(`${owner}/${name}`, meaning)
      }
    }
  }

  find({ name, owners }: FieldContext): Match<Meaning> | undefined {
    const words = wordsOf(name)
    for (let start = 0; start < words.length; start++) {
      const ending = words.slice(start).join('')
      const prefix = ownerWord(words.slice(0, start).join(' ')) ?? ''
      const candidates = prefix ? [prefix] : owners
      for (const owner of [...candidates, '']) {
        const spellings = [ending, singular(ending), ending.replace(/\d+$/, '')]
        const meaning = spellings.map((spelling) => this.meanings.get(`${owner}/${spelling}`)).find(Boolean)
        if (meaning) return { meaning, prefix, owner: (ending === 'by' ? words[0] : candidates[0]) ?? '' }
      }
    }
    return undefined
  }
}

const texts = new Index(TEXT_ROWS)
const numbers = new Index(NUMBER_ROWS)

function textByName(field: FieldContext): Match<TextMeaning> | undefined {
  const { name, owners } = field
  const match = texts.find(field)
  const meaning = match?.meaning ?? (numbers.find(field) ? undefined : own(HOLDERS, owners[0] ?? ''))
  if (!meaning) return undefined
  if (!match || meaning === 'reference') return { meaning, prefix: '', owner: ownerWord(name) ?? '' }
  // `followersUrl` leads to "followers", not to "follower".
  const written = meaning === 'url' ? wordsOf(name).find((word) => singular(word) === match.prefix) : undefined
  return written ? { ...match, owner: written } : match
}

export function textMeaning(field: FieldContext, format = ''): Match<TextMeaning> | undefined {
  const match = textByName(field)
  const allowed = own(FORMATS, format.toLowerCase())
  if (!allowed || (match && allowed.includes(match.meaning))) return match
  return { prefix: '', owner: field.owners[0] ?? '', ...match, meaning: allowed[0] }
}

export function numberMeaning(field: FieldContext): Match<NumberMeaning> | undefined {
  // `amountDue` and `numReviews` say what they are first.
  const [first = ''] = wordsOf(field.name)
  const leading = /^(amount|price|percent|total|num|count)$/.test(first) ? first.replace('num', 'count') : undefined
  return numbers.find(field) ?? (leading === undefined ? undefined : numbers.find({ name: leading, owners: [] }))
}

const MOMENT_ENDING =
  /^(at|date|datetime|timestamp|ts|utc|birthday|birthdate|dob|deadline|expiry|expiration|expires|until|since)$/
const PAST_PARTICIPLE = /^(created|updated|modified|published|started|finished)$/

/** The phase of a field whose name alone says that it holds a moment. */
export function momentMeaning({ name }: FieldContext): Phase | undefined {
  const words = wordsOf(name)
  const [first = '', last = ''] = [words[0], words.at(-1)]
  const phase = phaseOf(words)
  const isMoment =
    MOMENT_ENDING.test(last) ||
    (first === 'date' && last !== 'format') ||
    (PAST_PARTICIPLE.test(last) && (words.length === 1 || first === 'last' || first === 'time')) ||
    (last === 'on' && first.endsWith('ed')) ||
    (phase !== undefined &&
      (last === 'time' || /^(valid|period|lastlogin|lastseen)/.test(words.join('')) || words.includes('period')) &&
      !/^(min|max)$/.test(first))
  return isMoment ? (phase ?? 'underway') : undefined
}

/** Things that a field may give by their name or by their id. The "id" of a currency or a time zone is its code. */
const NAMED_THINGS = wordSet('fullName someone company team product plan')
/** Each pattern captures what the id is of. `wordsOf` has turned an apostrophe into a space. */
const ID_DESCRIPTIONS = [
  /^(?:the |an? )?(?:unique )?(?:id|identifier) (?:of|for) (?:the |an? |this )?(?:existing )?(\w+)\b(?! s )/,
  /^(?:the )?(\w+) (?:s )?(?:unique )?(?:id|identifier)\b(?! or )/,
]

/** Whether a field such as `customer` is described as "The ID of the customer", and so holds no name. */
export function isDescribedAsId(field: FieldContext, description: string): boolean {
  const opening = wordsOf(description.slice(0, 100)).join(' ')
  const named = ID_DESCRIPTIONS.map((pattern) => pattern.exec(opening)?.[1]).find(Boolean)
  return (
    named !== undefined && named === wordsOf(field.name).at(-1) && NAMED_THINGS.has(texts.find(field)?.meaning ?? '')
  )
}
