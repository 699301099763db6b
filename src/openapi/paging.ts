/** The query parameters by which APIs page through a list. */
import { isObject, type Json, type JsonObject } from '../documents/json.js'
import { plainName } from '../fake/words.js'

export type PagingRole = 'limit' | 'offset' | 'page' | 'cursor'

const ROLES: [PagingRole, RegExp][] = [
  ['limit', /^(limit|pagelimit|pagesize|perpage|size|count|top|take|first|rows|max|maxresults|maxitems|itemsperpage)$/],
  ['offset', /^(offset|pageoffset|skip|startindex|startat|start)$/],
  ['page', /^(page|pagenumber|pageno|pagenum|pageindex)$/],
  [
    'cursor',
    /^(cursor|pagecursor|after|pageafter|startingafter|pagetoken|nexttoken|nextpagetoken|continuationtoken|marker)$/,
  ],
]

export function pagingRole(name: string): PagingRole | undefined {
  const plain = plainName(name)
  return ROLES.find(([, pattern]) => pattern.test(plain))?.[0]
}

/** The query with its objects opened up, so that `page[size]` and `filter[status]` are names of their own. */
export function flatQuery(query: JsonObject): [string, Json][] {
  return Object.entries(query).flatMap(([name, value]) =>
    isObject(value)
      ? Object.entries(value).map(([key, member]): [string, Json] => [`${name}[${key}]`, member])
      : [[name, value] as [string, Json]],
  )
}

/** The whole number that a request gives for a role. */
export function pagingNumber(query: readonly [string, Json][], role: PagingRole): number | undefined {
  const [, value] = query.find(([name]) => (pagingRole(name) ?? pagingRole(name.replace(/^.*\[/, ''))) === role) ?? []
  return /^\d{1,15}$/.test(typeof value === 'object' ? '' : String(value)) ? Number(value) : undefined
}
