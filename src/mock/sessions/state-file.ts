/** Keeps records across restarts. The format is described in docs/state.md. */
import { readFile } from 'node:fs/promises'
import { messageOf, SpecimenError } from '../../documents/diagnostic.js'
import { asObject, isObject, own, parseJsonText, type Json } from '../../documents/json.js'
import type { Limits } from '../../documents/limits.js'
import { remembered } from '../../documents/remembered.js'
import { replaceFile } from '../../documents/write.js'
import { MemorySessions, type SavedSessions } from './memory-sessions.js'

const FORMAT = 'specimen-state'
const VERSION = 1

const everyValue = (value: Json | undefined, test: (member: Json) => boolean): boolean =>
  isObject(value) && Object.values(value).every(test)
const isEntry = (entry: Json): boolean => Array.isArray(entry) && typeof entry[0] === 'string' && isObject(entry[1])
const isCollection = (value: Json): boolean =>
  isObject(value) && typeof value.serial === 'number' && Array.isArray(value.entries) && value.entries.every(isEntry)

async function readMocks(path: string): Promise<Record<string, SavedSessions>> {
  const refuse = (
    cause: string,
    remedy = 'It was left as it is. Mend it, move it away, or name another file.',
  ): SpecimenError => new SpecimenError({ file: path, code: 'invalid-state-file', cause, remedy })
  let text: string
  try {
    text = await readFile(path, 'utf8')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {}
    throw refuse(`The state file cannot be read: ${messageOf(error)}.`)
  }
  // As `mktemp` and `touch` leave it.
  if (text === '') return {}
  const data = parseJsonText(text.replace(/^\uFEFF/, ''))
  if (data === undefined) throw refuse('The state file is not valid JSON.')
  const { format, version, mocks } = asObject(data)
  if (format !== FORMAT)
    throw refuse('This is not a state file.', 'It was left as it is. Give starting records with --data.')
  if (version !== VERSION)
    throw refuse(
      `The state file is in format ${JSON.stringify(version)}, and this release reads format ${VERSION}.`,
      'It was left as it is. Upgrade Specimen.',
    )
  if (!everyValue(mocks, (sessions) => everyValue(sessions, (collections) => everyValue(collections, isCollection))))
    throw refuse('The state file is damaged.')
  return mocks as unknown as Record<string, SavedSessions>
}

export class StateFile {
  private readonly live = new Map<string, MemorySessions>()
  private writing: Promise<unknown> = Promise.resolve()
  private next?: Promise<void>

  private constructor(
    private readonly path: string,
    private readonly loaded: Record<string, SavedSessions>,
  ) {}

  /** Writes the file at once, so that a path that cannot be written shows at start-up. */
  static async open(path: string): Promise<StateFile> {
    const file = new StateFile(path, await readMocks(path))
    await file.save()
    return file
  }

  /** `root` is where the mock is served: "" or "/shop". */
  sessionsFor(root: string, limits: Limits): MemorySessions {
    const key = root || '/'
    return remembered(this.live, key, () => new MemorySessions(limits, own(this.loaded, key), () => this.save()))
  }

  /** Writes that arrive while the file is being written share the next writing. */
  private save(): Promise<void> {
    this.next ??= this.writing.then(() => {
      this.next = undefined
      // What belongs to mocks that are not being served now is kept.
      const mocks = { ...this.loaded, ...Object.fromEntries([...this.live].map(([key, { saved }]) => [key, saved])) }
      return replaceFile(this.path, [JSON.stringify({ format: FORMAT, version: VERSION, mocks })])
    })
    this.writing = Promise.allSettled([this.next])
    return this.next
  }
}
