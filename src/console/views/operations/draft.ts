/** The request in the form, and that request as it is sent. */
import type { OperationDetail, ParameterDetail, Sample } from '../../../app/control/types.js'
import type { CurlRequest } from '../../../contract/curl.js'
import { isObject, parseJsonText } from '../../../core/json.js'
import { percentDecode } from '../../../core/pointer.js'
import { withoutSuffix } from '../../../openapi/paths.js'
import { encodePairs } from '../../../validation/encode-styles.js'
import { indentJson } from '../../components/json-lines.js'
import { encodeRow, encodeRowAsPairs, type FormRow } from './rows.js'

/** The values for the `Prefer` header, by their names there. An empty one is not sent. */
export type PreferValues = Record<'code' | 'example' | 'seed' | 'items', string>

export interface FormDraft {
  rows: FormRow[]
  /** The edited body. It is undefined until the user types, so that the sample's bytes go out unchanged. */
  body?: string
  preferences: PreferValues
}

const ORDER: FormRow['in'][] = ['path', 'query', 'querystring', 'header', 'cookie']

const isNamed = (row: FormRow, { name, in: location }: ParameterDetail): boolean =>
  row.in === location && (location === 'header' ? row.name === name.toLowerCase() : row.name === name)

function sampleRows({ sample: { pathValues, query, headers }, parameters }: OperationDetail): FormRow[] {
  const { cookie = '', ...others } = headers
  const whole = parameters.find((parameter) => parameter.in === 'querystring')
  const cookies = [...cookie.matchAll(/([^=; ]+)=([^;]*)/g)].map(([, name = '', value = '']) => [name, value] as const)
  const rows = (location: FormRow['in'], pairs: Iterable<readonly [string, string]>): FormRow[] =>
    Array.from(pairs, ([name, value]) => ({ in: location, name, value, sampled: value }))
  return [
    ...rows('path', Object.entries(pathValues)),
    ...(whole ? rows('querystring', [[whole.name, query]]) : rows('query', new URLSearchParams(query))),
    ...rows('header', Object.entries(others)),
    ...rows('cookie', cookies),
  ]
}

/** A value that the sample spreads over pairs with other names, such as `filter[size]`, gets one field, of JSON. */
function joinSpreadParameter(rows: FormRow[], parameter: ParameterDetail, { values }: Sample): FormRow[] {
  const { name, in: location, serialisation } = parameter
  const value = values.find((each) => each.in === location && each.name === name)?.value
  if (!serialisation || value === undefined || (location !== 'query' && location !== 'cookie')) return rows
  if (serialisation.style === 'deepObject' ? typeof value !== 'object' : !isObject(value)) return rows
  const others = [...rows]
  for (const [key] of encodePairs(name, serialisation, value)) {
    const index = others.findIndex((row) => row.in === location && row.name === key)
    if (index >= 0) others.splice(index, 1)
  }
  return [...others, { in: location, name, value: JSON.stringify(value) }]
}

export function initialDraft(operation: OperationDetail): FormDraft {
  const { parameters, sample } = operation
  const sent = parameters.reduce(
    (rows, parameter) => joinSpreadParameter(rows, parameter, sample),
    sampleRows(operation),
  )
  const documented = parameters.flatMap((parameter): FormRow[] => {
    const own = sent.filter((row) => isNamed(row, parameter))
    return (own.length > 0 ? own : [{ in: parameter.in, name: parameter.name }]).map((row) => ({ ...row, parameter }))
  })
  const others = sent.filter((row) => !parameters.some((parameter) => isNamed(row, parameter)))
  return {
    rows: [...documented, ...others].sort((a, b) => ORDER.indexOf(a.in) - ORDER.indexOf(b.in)),
    preferences: { code: '', example: '', seed: '', items: '' },
  }
}

export function sampleText({ body = '', bodyEncoding }: Sample): string {
  if (bodyEncoding) return ''
  return parseJsonText(body) === undefined ? body : indentJson(body)
}

function pathOf({ path: template, sample }: OperationDetail, rows: FormRow[]): string {
  const inPath = new Map(rows.filter((row) => row.in === 'path').map((row) => [row.name, row]))
  const isUnchanged = [...inPath].every(([name, { value = '' }]) => value === (sample.pathValues[name] ?? ''))
  if (isUnchanged) return sample.path
  return withoutSuffix(template).replace(/\{([^{}]*)\}/g, (_, name: string) => {
    const bare = name.replace(/[+*]/g, '')
    const row = inPath.get(bare)
    const encoded = row?.value === undefined ? '' : encodeRow(row, encodeURIComponent)
    return bare === name ? encoded : encoded.replaceAll('%2F', '/')
  })
}

/** Percent-encodes text, but for commas, which separate a list's items. */
const escape = (text: string): string => encodeURIComponent(text).replaceAll('%2C', ',')

function bodyOf({ body, bodyEncoding }: Sample, edited: string | undefined, type = ''): CurlRequest['body'] {
  // A text area turns every line end into "\n".
  if (edited !== undefined) return type.startsWith('multipart/') ? edited.replace(/\r?\n/g, '\r\n') : edited
  return bodyEncoding && body ? Uint8Array.from(atob(body), (character) => character.charCodeAt(0)) : body
}

function preferPairs(preferences: PreferValues, { responses }: OperationDetail): [string, string][] {
  // A seed or a length alone would leave a documented example in place.
  const hasExample = responses.some(({ content }) => content.some(({ examples }) => examples.length > 0))
  const isDynamic = preferences.example === '' && (preferences.seed !== '' || (preferences.items !== '' && hasExample))
  return Object.entries({ ...preferences, dynamic: isDynamic ? 'true' : '' }).filter(([, value]) => value !== '')
}

export function requestOf(
  operation: OperationDetail,
  { rows, body, preferences }: FormDraft,
  root: string,
): CurlRequest {
  const filled = (location: FormRow['in']): FormRow[] =>
    rows.filter((row) => row.in === location && row.value !== undefined)
  const pairsIn = (location: FormRow['in']): [string, string][] => filled(location).flatMap(encodeRowAsPairs)
  const headers = new Map(filled('header').map((row) => [row.name.toLowerCase(), encodeRow(row, String)]))
  const cookies = pairsIn('cookie').map(([name, value]) => `${name}=${escape(percentDecode(value))}`)
  if (cookies.length > 0) headers.set('cookie', cookies.join('; '))

  // A preference whose value would need quoting in the header goes in the query, as `__seed=...`.
  const preferred = preferPairs(preferences, operation)
  const plain = preferred.filter(([, value]) => /^[\w.-]+$/.test(value))
  const prefer = [headers.get('prefer') ?? [], plain.map((pair) => pair.join('='))].flat()
  if (prefer.length > 0) headers.set('prefer', prefer.join(', '))
  const inQuery = preferred.filter((pair) => !plain.includes(pair)).map(([name, value]) => [`__${name}`, value])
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
    headers.cookie !== undefined && 'credentials: "include"',
    body !== undefined && `body: ${typeof body === 'string' ? JSON.stringify(body) : `Uint8Array.of(${body.join()})`}`,
  ].filter(Boolean)
  const note = headers.cookie === undefined ? '' : '// A browser sends its own cookies in place of this header.\n'
  return `${note}await fetch(${JSON.stringify(url)}${options.length > 0 ? `, {\n  ${options.join(',\n  ')},\n}` : ''})`
}
