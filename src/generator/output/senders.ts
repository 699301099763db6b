/** Places that documents are delivered to, one at a time. */
import { appendFile, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf } from '../../core/diagnostic.js'
import type { Json } from '../../core/json.js'

export interface Delivery {
  /** The document as JSON text. */
  text: string
  /** From 0. */
  index: number
}

export interface Sender {
  /** Throws, or rejects, when the delivery fails. */
  send(document: Json, delivery: Delivery): unknown
}

const TIMEOUT_MS = 30_000
const LONGEST_EXCERPT = 300

export const fileSender = (path: string): Sender => ({ send: (_document, { text }) => appendFile(path, `${text}\n`) })

export const fileInFolder = (folder: string, index: number): string => join(folder, `json_${index}.json`)

export const folderSender = (path: string): Sender => ({
  async send(_document, { text, index }) {
    await mkdir(path, { recursive: true })
    await writeFile(fileInFolder(path, index), `${text}\n`)
  },
})

export interface HttpTarget {
  url: URL
  method: string
  headers: Headers
}

/** The start of a body, on one line. The rest may be endless, and is not waited for. */
async function excerptOf({ body }: Response): Promise<string> {
  const decoder = new TextDecoder()
  let text = ''
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    text += decoder.decode(chunk, { stream: true })
    if (text.length > LONGEST_EXCERPT) break
  }
  const line = text.slice(0, LONGEST_EXCERPT).replace(/\s+/g, ' ').trim()
  return text.length > LONGEST_EXCERPT ? `${line}...` : line
}

export const urlSender = ({ url, method, headers }: HttpTarget): Sender => ({
  async send(_document, { text }) {
    const response = await fetch(url, {
      method,
      headers,
      body: text,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    if (response.ok) return response.body?.cancel()
    const excerpt = await excerptOf(response).catch((error: unknown) => `(its body broke off: ${messageOf(error)})`)
    throw new Error(`the server answered ${response.status}${excerpt && `: ${excerpt}`}`)
  },
})
