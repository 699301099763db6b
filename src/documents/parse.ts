/** The bytes of one file to JSON data. The content decides the syntax; the file's extension is only a hint. */
import { createHash } from 'node:crypto'
import { SpecimenError, type Diagnostic, type Place } from './diagnostic.js'
import { decodeFile } from './encoding.js'
import { setOwn, type Json } from './json.js'
import { LimitError, type Limits } from './limits.js'
import type { LongIntegers } from './long-integers.js'
import { parseJson } from './parse-json.js'
import { pointerKeys } from './pointer.js'
import { placeAt, type Parsed, type Text } from './syntax.js'

export interface DataFile {
  data: Json
  /** SHA-256 of the bytes. */
  digest: string
  size: number
  warnings: Diagnostic[]
  locate: (pointer: string) => Place
}

export function notADocument(file: string, what: string, remedy?: string): SpecimenError {
  remedy ??= 'Give an OpenAPI or Swagger description, a JSON Schema or a template, as YAML or JSON.'
  return new SpecimenError({ file, code: 'unsupported-document', cause: `This is ${what}.`, remedy })
}

function refuseOtherFormats({ name, text }: Text): void {
  const start = text.slice(0, 1000).trimStart()
  if (/^(<!doctype html|<html|<!--[^]*<html)/i.test(start)) {
    throw notADocument(name, 'an HTML page', 'Give the address of the raw YAML or JSON, not of a page that shows it.')
  }
  if (/^<[?\w]/.test(start)) throw notADocument(name, 'an XML document')
  if (start.startsWith('%PDF')) throw notADocument(name, 'a PDF file')
  if (start.startsWith('#%RAML')) throw notADocument(name, 'a RAML description', 'Convert it to OpenAPI.')
  if (start.startsWith('version https://git-lfs')) throw notADocument(name, 'a Git LFS pointer', 'Run "git lfs pull".')
  if (start.includes('\0')) throw notADocument(name, 'a binary file')
}

async function parseText(source: Text, limits: Limits): Promise<Parsed> {
  const asYaml = async (): Promise<Parsed> => (await import('./parse-yaml.js')).parseYaml(source, limits)
  if (!/^\s*([{[]|\/[/*])/.test(source.text)) return asYaml()
  try {
    return parseJson(source, limits)
  } catch (jsonError) {
    // YAML's flow style starts like JSON. But YAML would misread broken JSON, which has quoted keys.
    if (jsonError instanceof LimitError || !/^[\s[]*\{\s*[^\s"/“]/.test(source.text)) throw jsonError
    return asYaml()
  }
}

/** Makes a parsed tree plain JSON in place. The limits were judged from the text; this holds the data itself to them. */
function settle(tree: unknown, file: string, limits: Limits, longIntegers: LongIntegers): Json {
  let size = 0
  const visit = (members: Record<string, unknown>, depth: number): void => {
    if (depth > limits.nesting) throw new LimitError('nesting', limits, 'The document', { file })
    for (const key of Object.keys(members)) {
      const member = members[key]
      if (typeof member === 'object' && member !== null) visit(member as Record<string, unknown>, depth + 1)
      else if (typeof member === 'bigint') {
        // A bound is only ever compared, so it keeps the nearest double.
        setOwn(members, key, /(min|max)imum$/i.test(key) ? Number(member) : longIntegers.standIn(member))
      }
      size += (typeof member === 'string' ? member.length : 0) + (Array.isArray(members) ? 1 : key.length)
    }
    if (size > limits.documentSize)
      throw new LimitError('documentSize', limits, 'With its aliases expanded, the document', { file })
  }
  const root = { '': tree }
  visit(root, 0)
  return root[''] as Json
}

export async function parseFile(
  name: string,
  bytes: Buffer,
  limits: Limits,
  longIntegers: LongIntegers,
): Promise<DataFile> {
  if (bytes.length > limits.documentSize) throw new LimitError('documentSize', limits, 'The document', { file: name })
  const source = { name, ...decodeFile(bytes) }
  const { doubt } = source
  refuseOtherFormats(source)
  const { tree, isPlain, warnings, offsetOf } = await parseText(source, limits)
  if (tree === undefined) throw notADocument(name, 'an empty file')
  if (doubt)
    warnings.push({
      ...placeAt(source, doubt.offset),
      code: 'guessed-encoding',
      cause: doubt.cause,
      remedy: 'Save it as UTF-8.',
    })
  return {
    data: isPlain ? (tree as Json) : settle(tree, name, limits, longIntegers),
    digest: createHash('sha256').update(bytes).digest('hex'),
    size: bytes.length,
    warnings,
    locate: (pointer) => ({ ...placeAt(source, offsetOf(pointerKeys(pointer))), pointer }),
  }
}
