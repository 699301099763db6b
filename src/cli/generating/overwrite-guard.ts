/** Keeps a run from writing to a file that it reads, under whatever name or link. */
import { existsSync, fstatSync, statSync, type BigIntStats } from 'node:fs'
import { SpecimenError } from '../../core/diagnostic.js'

const STANDARD_INPUT = 0

const statsOf = (path: string): BigIntStats | undefined =>
  existsSync(path) ? statSync(path, { bigint: true }) : undefined

/** Reads and writes may be recorded in any order, since a template can read a file after the output is chosen. */
export class OverwriteGuard {
  private readonly files = new Map<string, { isRead?: boolean; writtenAs?: string }>()

  readonly reads = (path: string): void => this.record(statsOf(path), { isRead: true })

  readsStandardInput(): void {
    this.record(fstatSync(STANDARD_INPUT, { bigint: true }), { isRead: true })
  }

  writes(path: string): void {
    this.record(statsOf(path), { writtenAs: path })
  }

  private record(stats: BigIntStats | undefined, use: { isRead?: boolean; writtenAs?: string }): void {
    // Only regular files count, since a terminal is often both read and written.
    if (!stats?.isFile()) return
    const identity = `${stats.dev} ${stats.ino}`
    const uses = { ...this.files.get(identity), ...use }
    this.files.set(identity, uses)
    if (uses.isRead && uses.writtenAs !== undefined)
      throw new SpecimenError({
        file: uses.writtenAs,
        code: 'unwritable-file',
        cause: 'This run reads the file, and so will not write to it.',
        remedy: 'Send the output somewhere else.',
      })
  }
}
