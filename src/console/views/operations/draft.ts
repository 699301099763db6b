/** The request in the form, and that request as it is sent. */
import type { CurlRequest } from '../../../contract/curl.js'
import { parseJsonText } from '../../../documents/json.js'
import { percentDecode } from '../../../documents/pointer.js'
import { withoutSuffix } from '../../../openapi/paths.js'
import type { OperationDetail, ParameterDetail, Sample } from '../../../server/control/shapes.js'
import { indented } from '../../parts/json-lines.js'

export interface Row {
  in: ParameterDetail['in']
  name: string
  /** Undefined when it is not sent. */
  value?: string
  parameter?: ParameterDetail
  /** The one field of a list that is sent item by item. */
  isList?: boolean
}

/** By their names in `Prefer`. Empty ones are left out. */
export type Wishes = Record<'code' | 'example' | 'seed' | 'items', string>

export interface Draft {
  rows: Row[]
  /** Undefined until it is edited, so that the sample's bytes go out unchanged. */
  body?: string
  wishes: Wishes
}

const ORDER: Row['in'][] = ['path', 'query', 'querystring', 'header', 'cookie']

const isNamed = (row: Row, { name, in: location }: ParameterDetail): boolean =>
  row.in === location && (location === 'header' ? row.name === name.toLowerCase() : row.name === name)

function sampleRows({ sample: { pathValues, query, headers }, parameters }: OperationDetail): Row[] {
  const { cookie = '', ...others } = headers
  const whole = parameters.find((parameter) => parameter.in === 'querystring')
  const cookies = [...cookie.matchAll(/([^=; ]+)=([^;]*)/g)].map(([, name = '', value = '']) => [name, value] as const)
  const rows = (location: Row['in'], pairs: Iterable<readonly [string, string]>): Row[] =>
    Array.from(pairs, ([name, value]) => ({ in: location, name, value }))
  return [
    ...rows('path', Object.entries(pathValues)),
    ...(whole ? rows('querystring', [[whole.name, query]]) : rows('query', new URLSearchParams(query))),
    ...rows('header', Object.entries(others)),
    ...rows('cookie', cookies),
  ]
}

export function draftOf(operation: OperationDetail): Draft {
  const sent = sampleRows(operation)
  const documented = operation.parameters.flatMap((parameter): Row[] => {
    const own = sent.filter((row) => isNamed(row, parameter))
    return (own.length > 0 ? own : [{ in: parameter.in, name: parameter.name, isList: parameter.isRepeated }]).map(
      (row) => ({ ...row, parameter }),
    )
  })
  const others = sent.filter((row) => !operation.parameters.some((parameter) => isNamed(row, parameter)))
  return {
    rows: [...documented, ...others].sort((a, b) => ORDER.indexOf(a.in) - ORDER.indexOf(b.in)),
    wishes: { code: '', example: '', seed: '', items: '' },
  }
}

export function sampleText({ body = '', bodyEncoding }: Sample): string {
  if (bodyEncoding) return ''
  return parseJsonText(body) === undefined ? body : indented(body)
}

function pathOf({ path: template, sample }: OperationDetail, rows: Row[]): string {
  const values = new Map(rows.filter((row) => row.in === 'path').map(({ name, value }) => [name, value ?? '']))
  const isUnchanged = [...values].every(([name, value]) => value === (sample.pathValues[name] ?? ''))
  if (isUnchanged) return sample.path
  return withoutSuffix(template).replace(/\{([^{}]*)\}/g, (_, name: string) => {
    const bare = name.replace(/[+*]/g, '')
    const encoded = encodeURIComponent(values.get(bare) ?? '')
    return bare === name ? encoded : encoded.replaceAll('%2F', '/')
  })
}

/** The commas between a list's items are punctuation. */
const escape = (text: string): string => encodeURIComponent(text).replaceAll('%2C', ',')

function bodyOf({ body, bodyEncoding }: Sample, edited: string | undefined, type = ''): CurlRequest['body'] {
  // A text area turns every line end into "\n".
  if (edited !== undefined) return type.startsWith('multipart/') ? edited.replace(/\r?\n/g, '\r\n') : edited
  return bodyEncoding && body ? Uint8Array.from(atob(body), (character) => character.charCodeAt(0)) : body
}

function preferences(wishes: Wishes, { responses }: OperationDetail): [string, string][] {
  // A seed or a length alone would leave a documented example in place.
  const hasExample = responses.some(({ content }) => content.some(({ examples }) => examples.length > 0))
  const isDynamic = wishes.example === '' && (wishes.seed !== '' || (wishes.items !== '' && hasExample))
  return Object.entries({ ...wishes, dynamic: isDynamic ? 'true' : '' }).filter(([, value]) => value !== '')
}

export function requestOf(operation: OperationDetail, { rows, body, wishes }: Draft, root: string): CurlRequest {
  const pairsIn = (location: Row['in']): [string, string][] =>
    rows.flatMap(({ in: own, name, value, isList }) =>
      own === location && value !== undefined
        ? (isList ? value.split(',') : [value]).map((item): [string, string] => [name, item])
        : [],
    )
  const headers = new Map(pairsIn('header').map(([name, value]) => [name.toLowerCase(), value]))
  const cookies = pairsIn('cookie').map(([name, value]) => `${name}=${escape(percentDecode(value))}`)
  if (cookies.length > 0) headers.set('cookie', cookies.join('; '))

  // What a header cannot carry as it is goes in the query.
  const wished = preferences(wishes, operation)
  const plain = wished.filter(([, value]) => /^[\w.-]+$/.test(value))
  const prefer = [headers.get('prefer') ?? [], plain.map((pair) => pair.join('='))].flat()
  if (prefer.length > 0) headers.set('prefer', prefer.join(', '))
  const inQuery = wished.filter((pair) => !plain.includes(pair)).map(([name, value]) => [`__${name}`, value])
  const query = [
    ...pairsIn('querystring').map(([, value]) => value),
    ...[...pairsIn('query'), ...inQuery].map((pair) => pair.map(escape).join('=')),
  ]
    .filter(Boolean)
    .join('&')
  return {
    method: operation.method,
    url: `${root}${pathOf(operation, rows)}${query && `?${query}`}`,
    headers: Object.fromEntries(headers),
    body: bodyOf(operation.sample, body, headers.get('content-type')) || undefined,
  }
}

export function fetchCall({ method, url, headers = {}, body }: CurlRequest): string {
  const options = [
    method !== 'GET' && `method: ${JSON.stringify(method)}`,
    Object.keys(headers).length > 0 && `headers: ${JSON.stringify(headers, undefined, 2).replaceAll('\n', '\n  ')}`,
    body !== undefined && `body: ${typeof body === 'string' ? JSON.stringify(body) : `Uint8Array.of(${body.join()})`}`,
  ].filter(Boolean)
  return `await fetch(${JSON.stringify(url)}${options.length > 0 ? `, {\n  ${options.join(',\n  ')},\n}` : ''})`
}
