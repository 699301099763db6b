/** Tells when files change. */
import { basename, dirname, resolve } from 'node:path'
import type { FSWatcher } from 'chokidar'
import { isDocumentName } from './sources.js'

/** Editors save in several steps. */
const SETTLE_MS = 80

export class Watcher {
  private readonly files = new Set<string>()
  private readonly changed = new Set<string>()
  private readonly folders: Set<string>
  private watcher?: FSWatcher
  private timer?: NodeJS.Timeout
  private watchedCount = -1
  private work: Promise<void> = Promise.resolve()
  private isClosed = false

  /** In `folders`, any document counts, also one that is added later. Calls of `onChange` never overlap. */
  constructor(
    folders: readonly string[],
    private readonly onChange: (paths: ReadonlySet<string>) => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.folders = new Set(folders.map((folder) => resolve(folder)))
  }

  add(path: string): void {
    this.files.add(resolve(path))
    if (this.watcher) void this.refresh()
  }

  /** Settles once every file added so far is being watched. */
  refresh(): Promise<void> {
    return this.enqueue(async () => {
      if (this.watchedCount === this.files.size) return
      this.watchedCount = this.files.size
      const { watch } = await import('chokidar')
      // Watching each file's folder also catches a file that is replaced, or does not exist yet.
      const folders = new Set([...this.folders, ...[...this.files].map((file) => dirname(file))])
      const isWanted = (path: string): boolean =>
        this.files.has(path) || (this.folders.has(dirname(path)) && isDocumentName(basename(path)))
      if (folders.size === 0) return
      const watcher = watch([...folders], {
        depth: 0,
        ignoreInitial: true,
        ignored: (path) => !folders.has(resolve(path)) && !isWanted(resolve(path)),
      })
      watcher.on('all', (_event, path) => this.note(resolve(path))).on('error', this.onError)
      await new Promise<void>((ready) => watcher.once('ready', ready))
      await this.watcher?.close()
      this.watcher = watcher
    })
  }

  async close(): Promise<void> {
    this.isClosed = true
    clearTimeout(this.timer)
    await this.work
    await this.watcher?.close()
  }

  private note(path: string): void {
    this.changed.add(path)
    clearTimeout(this.timer)
    this.timer = setTimeout(() => {
      const paths = new Set(this.changed)
      this.changed.clear()
      void this.enqueue(() => this.onChange(paths))
    }, SETTLE_MS)
  }

  private enqueue(task: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(() => (this.isClosed ? undefined : task())).catch(this.onError))
  }
}
