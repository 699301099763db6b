/** The bytes of one file to JSON data. The content decides the syntax; the file's extension is only a hint. */
import { createHash } from 'node:crypto'
import { SpecimenError, type Diagnostic, type Place } from '../core/diagnostic.js'
import { setOwn, type Json } from '../core/json.js'
import { LimitError, type Limits } from '../core/limits.js'
import type { LongIntegers } from '../core/long-integers.js'
import { pointerKeys } from '../core/pointer.js'
import { narrowed } from './encoding.js'
import { markSet, nextOf } from './marks.js'
import { parseJson } from './parse-json.js'
import type { RawText } from './raw-text.js'
import { placeAt, type Parsed } from './syntax.js'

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

/** In a code page. No UTF-8 starts with this byte. */
const NO_BREAK_SPACE = 0xa0
const VISIBLE = markSet(' \t\r\n').map((isSpace, byte) => Number(!isSpace && byte !== NO_BREAK_SPACE))

/** Enough of the text to tell what it is. */
function startOf({ bytes }: RawText): string {
  const first = nextOf(VISIBLE, bytes, 0)
  return bytes.toString('utf8', first, first + 1000).trimStart()
}

function refuseOtherFormats(name: string, start: string): void {
  if (/^(<!doctype html|<html|<!--[^]*<html)/i.test(start)) {
    throw notADocument(name, 'an HTML page', 'Give the address of the raw YAML or JSON, not of a page that shows it.')
  }
  if (/^<[?\w]/.test(start)) throw notADocument(name, 'an XML document')
  if (start.startsWith('%PDF')) throw notADocument(name, 'a PDF file')
  if (start.startsWith('#%RAML')) throw notADocument(name, 'a RAML description', 'Convert it to OpenAPI.')
  if (start.startsWith('version https://git-lfs')) throw notADocument(name, 'a Git LFS pointer', 'Run "git lfs pull".')
  if (start.includes('\0')) throw notADocument(name, 'a binary file')
}

async function parseText(raw: RawText, limits: Limits): Promise<Parsed> {
  const start = startOf(raw)
  refuseOtherFormats(raw.name, start)
  const asYaml = async (): Promise<Parsed> => (await import('./parse-yaml.js')).parseYaml(raw, limits)
  if (!/^([{[]|\/[/*])/.test(start)) return asYaml()
  try {
    return parseJson(raw, limits)
  } catch (jsonError) {
    // YAML's flow style starts like JSON. But YAML would misread broken JSON, which has quoted keys.
    if (jsonError instanceof LimitError || !/^[\s[]*\{\s*[^\s"/“]/.test(start)) throw jsonError
    return asYaml()
  }
}

/** Makes a parsed tree plain JSON in place. The limits were judged from the text; this holds the data itself to them. */
function settle(tree: unknown, file: string, limits: Limits, longIntegers: LongIntegers): Json {
  let size = 0
  const visit = (members: Record<string, unknown>, depth: number): void => {
    if (depth > limits.nesting) throw new LimitError('nesting', limits, 'The document', { file })
    // A list's indexes as strings would weigh several times what it does.
    for (const key of Array.isArray(members) ? members.keys() : Object.keys(members)) {
      const member = members[key]
      if (typeof member === 'object' && member !== null) visit(member as Record<string, unknown>, depth + 1)
      else if (typeof member === 'bigint') {
        // A bound is only ever compared, so it keeps the nearest double.
        setOwn(
          members,
          String(key),
          /(min|max)imum$/i.test(String(key)) ? Number(member) : longIntegers.standIn(member),
        )
      }
      size += (typeof member === 'string' ? member.length : 0) + (typeof key === 'number' ? 1 : key.length)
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
  const { source, tree, isPlain, warnings, offsetOf } = await parseText({ name, bytes: narrowed(bytes) }, limits)
  const { doubt } = source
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
