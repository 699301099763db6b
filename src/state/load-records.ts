/** Reads `--data`: plain JSON or YAML, or a template in any language. */
import { loadDocument, type Source } from '../documents/document.js'
import { templateDialect } from '../documents/kind.js'
import { firstDocument, templateAt, type ReadingOptions, type TemplateUse } from '../generator/reading.js'
import type { GivenRecords } from './snapshot.js'

export async function loadRecords(
  source: Source,
  options: ReadingOptions & Pick<TemplateUse, 'onWarning'>,
): Promise<GivenRecords> {
  // Any template dialect reads the file as it stands, without following references.
  const document = await loadDocument(source, { ...options, dialect: 'eval' })
  const { first: long } = document.longIntegers
  if (long !== undefined)
    options.onWarning?.({
      file: document.name,
      code: 'invalid-records',
      cause: `A stored record cannot hold an integer past 2^53 exactly, and ${long} is one.`,
      remedy: 'Use smaller ids, or strings where the schema allows.',
    })
  const dialect = templateDialect(document.data, options.indicator)
  if (!dialect) return document
  const template = await templateAt(document, '', dialect, options, { bounded: true, onWarning: options.onWarning })
  return { data: firstDocument(template, options.settings), locate: (pointer) => ({ file: document.name, pointer }) }
}
