/** Recognises an object that only wraps the record or the list, and says what its paging fields should be. */
import type { Json } from '../../documents/json.js'
import { plainName } from '../../fake/words.js'
import type { Neighbour, Page } from '../run.js'
import { fieldKey, type Member } from './members.js'
import { isIdName } from './number.js'

const PAYLOAD =
  /^(data|items?|results?|records|values?|content|entries|list|rows|elements|hits|edges|nodes|embedded|response|payload|objects|resources|docs)$/
const ABOUT_THE_PAGE = /^(meta|metadata|pagination|paging|page|pageinfo|links?|cursors?|responsemetadata)$/
const ABOUT_THE_ANSWER =
  /^(ok|success|status|code|message|errors?|warnings?|object|kind|etag|url|href|requestid|incompleteresults)$/

const PAGING_FIELDS = {
  total:
    'total totalCount totalItems totalResults totalElements totalRecords totalEntries totalSize totalHits numFound @odata.count',
  count: 'count itemCount resultCount numberOfElements returned',
  limit: 'limit size pageSize perPage itemsPerPage maxResults',
  offset: 'offset skip start startAt startIndex',
  page: 'page pageNumber currentPage',
  pages: 'pages totalPages pageCount lastPage',
  more: 'hasMore hasNext hasNextPage more isTruncated',
  next: 'next nextPage nextUrl nextLink nextCursor nextToken nextPageToken nextOffset nextPageUrl endCursor after @odata.nextLink',
  previous: 'previous prev previousPage prevPage previousUrl previousCursor prevCursor',
}

type PagingFact = keyof typeof PAGING_FIELDS

const PAGING_KEYS = Object.entries(PAGING_FIELDS).flatMap(([fact, names]) =>
  names.split(' ').map((name) => [plainName(name), fact as PagingFact] as const),
)
const FACTS_BY_NAME = new Map(PAGING_KEYS)

export const pagingFactOf = (name: string): PagingFact | undefined => FACTS_BY_NAME.get(plainName(name))
export const isAboutThePage = ({ name, plan }: Member): boolean =>
  plan.type === 'object' && ABOUT_THE_PAGE.test(plainName(name))

/** The member that holds what the request is about, when the object is only its envelope. */
export function payloadOf(members: readonly Member[], resource: string | undefined): Member | undefined {
  const isTrimming = ({ name }: Member): boolean =>
    pagingFactOf(name) !== undefined || ABOUT_THE_PAGE.test(plainName(name)) || ABOUT_THE_ANSWER.test(plainName(name))
  const content = members.filter((member) => !isTrimming(member))
  const containers = content.filter(({ plan }) => plan.isContainer)
  if (members.some(({ name }) => isIdName(name))) return undefined
  const named =
    containers.find(({ name }) => PAYLOAD.test(plainName(name))) ??
    containers.find(({ key }) => key === fieldKey(resource ?? ''))
  return (
    named ??
    (containers.length === 1 && content.length <= 2 && (content.length === 1 || containers[0]?.plan.type === 'array')
      ? containers[0]
      : undefined)
  )
}

function neighbourValues({ name, plan }: Member, neighbour: Neighbour | undefined): Json[] {
  if (!neighbour) return [null, '']
  const { url, cursor, number, offset } = neighbour
  if (plan.type === 'object') return [{ href: url, url, link: url, after: cursor, cursor }]
  if (plan.type === 'boolean') return [true]
  if (plan.type !== 'string') return [/offset/i.test(name) ? offset : number]
  return /cursor|token|after/i.test(name) ? [cursor] : [url, cursor]
}

/** A generated list is presented as the last page, so that a client that follows the pages comes to an end. */
export function pagingValues(fact: PagingFact, member: Member, page: Page, length: number): Json[] {
  const size = page.limit ?? Math.max(length, 20)
  const number = page.number ?? Math.floor((page.offset ?? 0) / Math.max(size, 1)) + 1
  const offset = page.offset ?? Math.max(0, number - 1) * size
  const total = page.total ?? (length === 0 ? 0 : offset + length)
  if (fact === 'next' || fact === 'previous') return neighbourValues(member, page[fact])
  if (fact === 'more') return [page.next !== undefined]
  return {
    total: [total],
    count: [length],
    limit: [size, length],
    offset: [offset],
    page: [number],
    pages: [Math.ceil(total / Math.max(size, 1)), 1],
  }[fact]
}
