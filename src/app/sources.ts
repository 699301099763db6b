/** Turns the files, folders and URLs that a user names into documents, each with the root that it is served under. */
import { readdir, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { SpecimenError } from '../core/diagnostic.js'
import { percentDecode } from '../core/pointer.js'
import type { Source } from '../documents/document.js'
import { locationToUrl } from '../documents/read.js'

export interface MountedSource {
  source: Source
  /** "" for a single document, else "/shop". */
  root: string
  /** Found in a folder, where not every file need be a document. */
  isFound: boolean
}

export const isDocumentName = (name: string): boolean =>
  /^[^.].*\.(ya?ml|jsonc?|jgd)$/i.test(name) && !/^(package(-lock)?|tsconfig)\.json$/.test(name)

export async function isFolder(source: Source): Promise<boolean> {
  if (!('location' in source) || locationToUrl(source.location).protocol !== 'file:') return false
  // Reading it as a file then says what is wrong with it.
  const [outcome] = await Promise.allSettled([stat(locationToUrl(source.location))])
  return outcome.status === 'fulfilled' && outcome.value.isDirectory()
}

function rootOf(source: Source): string {
  const name = 'location' in source ? percentDecode(basename(locationToUrl(source.location).pathname)) : 'document'
  return `/${encodeURIComponent(name.replace(/(?<=.)\.[^.]*$/, '').normalize())}`
}

async function filesIn(folder: string): Promise<Source[]> {
  const names = (await readdir(locationToUrl(folder))).filter(isDocumentName).sort()
  if (names.length > 0) return names.map((name) => ({ location: join(folder, name) }))
  throw new SpecimenError({
    file: folder,
    code: 'no-documents',
    cause: 'The folder has no YAML, JSON or JGD file.',
    remedy: 'Name the folder that has your descriptions, or one file.',
  })
}

export async function mountSources(sources: readonly Source[]): Promise<MountedSource[]> {
  const mounted: MountedSource[] = []
  for (const source of sources) {
    if ('location' in source && (await isFolder(source))) {
      mounted.push(
        ...(await filesIn(source.location)).map((file) => ({ source: file, root: rootOf(file), isFound: true })),
      )
    } else mounted.push({ source, root: sources.length === 1 ? '' : rootOf(source), isFound: false })
  }
  return mounted
}
