/** The files that a template names. It reads only inside its own folder and those allowed to it. */
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { messageOf, SpecimenError } from '../core/diagnostic.js'
import { LimitError } from '../core/limits.js'
import { decodeText, toAsciiCompatible } from '../documents/encoding.js'
import type { TemplateLocation } from './location.js'

const ALLOW = 'Move it beside the template, or allow its folder with --allow-folder.'

const resolveLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : path)

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}

function findFile(written: string, location: TemplateLocation): string {
  const { sealed, baseUrl } = location.compilation.source
  if (sealed || baseUrl.protocol !== 'file:') {
    const cause = `"${written}" cannot be read: a template that did not come from this disk may read no file.`
    throw location.error(cause, 'Write the values into the template.', 'forbidden-file')
  }
  const home = resolveLinks(fileURLToPath(new URL('.', baseUrl)))
  const folders = [home, ...(location.options.allowedFolders ?? []).map((folder) => resolveLinks(resolve(folder)))]
  const isAllowed = (path: string): boolean => folders.some((folder) => isInside(folder, path))
  const beside = resolveLinks(resolve(home, written))
  const found = [beside, resolveLinks(resolve(written))].find((path) => isAllowed(path) && existsSync(path))
  // A path outside gets the same error whether or not the file exists, so that a template cannot probe the disk.
  if (found === undefined && !isAllowed(beside)) {
    throw location.error(`"${written}" is outside the template's folder.`, ALLOW, 'forbidden-file')
  }
  location.options.onFile?.(found ?? beside)
  if (found !== undefined) return found
  const remedy = 'Check the path. A file in another folder needs --allow-folder.'
  throw location.error(`There is no file "${written}" in the template's folder.`, remedy, 'unreadable-file')
}

/** The text of a file, with every line break as `\n`. */
export function readTemplateFile(written: string, location: TemplateLocation): string {
  const { limits } = location.compilation
  try {
    const path = findFile(written, location)
    const stats = statSync(path)
    if (!stats.isFile()) throw location.error(`"${written}" is not a file.`, 'Name a text file.', 'unreadable-file')
    if (stats.size > limits.documentSize) throw new LimitError('documentSize', limits, `"${written}"`, location.place)
    return decodeText(toAsciiCompatible(readFileSync(path))).text
  } catch (error) {
    if (error instanceof SpecimenError) throw error
    const cause = `"${written}" cannot be read: ${messageOf(error)}.`
    throw location.error(cause, 'Give this user read access to it.', 'unreadable-file')
  }
}
