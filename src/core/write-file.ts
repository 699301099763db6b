/** Writes a file so that a failure or a kill leaves the old one whole. */
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { messageOf, SpecimenError } from './diagnostic.js'

type Chunks = Iterable<string> | AsyncIterable<string>

const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT'

async function replace(path: string, chunks: Chunks): Promise<void> {
  const existing = await stat(path).catch((error: unknown) =>
    isMissing(error) ? undefined : Promise.reject(error as Error),
  )
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  if (existing && !existing.isFile()) return writeFile(path, chunks)
  const target = existing ? await realpath(path) : path
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`)
  const handle = await open(temporary, 'w', existing?.mode)
  try {
    try {
      await writeFile(handle, chunks)
      await handle.sync()
    } finally {
      await handle.close()
    }
    await rename(temporary, target)
  } finally {
    await rm(temporary, { force: true })
  }
}

export async function replaceFile(path: string, chunks: Chunks): Promise<void> {
  try {
    await replace(path, chunks)
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error
    const cause = `The file cannot be written: ${isMissing(error) ? 'its folder does not exist' : messageOf(error).replace(/, \w+ '.*/, '')}.`
    throw new SpecimenError({
      file: path,
      code: 'unwritable-file',
      cause,
      remedy: 'Name a file in a folder that this user may write to.',
    })
  }
}
