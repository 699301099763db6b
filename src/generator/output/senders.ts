/** Places that documents are delivered to, one at a time. */
import { appendFile, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Json } from '../../documents/json.js'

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

export const toFile = (path: string): Sender => ({ send: (_document, { text }) => appendFile(path, `${text}\n`) })

export const toFolder = (path: string): Sender => ({
  async send(_document, { text, index }) {
    await mkdir(path, { recursive: true })
    await writeFile(join(path, `json_${index}.json`), `${text}\n`)
  },
})

export interface HttpTarget {
  url: URL
  method: string
  headers: Headers
}

export const toUrl = ({ url, method, headers }: HttpTarget): Sender => ({
  async send(_document, { text }) {
    const response = await fetch(url, {
      method,
      headers,
      body: text,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    await response.body?.cancel()
    if (!response.ok) throw new Error(`the server answered ${response.status}`)
  },
})
