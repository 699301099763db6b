/** Uploads in the database. Each is written and read in parts, so that a large one never holds a connection for long. */
import { randomUUID } from 'node:crypto'
import { missing } from '../core/reply.js'
import type { Kind } from '../documents/kind.js'
import type { Sql } from './database/tables.js'

const PART_SIZE = 256 * 1024

/** A document that has been read and found fit to serve. */
export interface UploadedDocument {
  hash: string
  kind: Kind
  file: string
  title: string
  operations: number
  size: number
  /** The document, gzipped. */
  content: Buffer
}

/** Writes a document that belongs to no project yet, and gives its id to `use`. Unless that adopts it, it is removed. */
export async function withStaged<T>(sql: Sql, upload: UploadedDocument, use: (id: string) => Promise<T>): Promise<T> {
  const { hash, kind, size, content } = upload
  const id = randomUUID()
  await sql
    .insertInto('documents')
    .values({ id, hash, kind, size, stored_size: content.length, created_at: Date.now() })
    .execute()
  try {
    for (let position = 0; position < content.length; position += PART_SIZE) {
      // The part is copied, since a view would take the whole document to SQLite's thread.
      const part = Buffer.from(content.subarray(position, position + PART_SIZE))
      await sql.insertInto('document_parts').values({ document_id: id, position, content: part }).execute()
    }
    return await use(id)
  } finally {
    await sql.deleteFrom('documents').where('id', '=', id).where('project_id', 'is', null).execute()
  }
}

const find = (sql: Sql, projectId: string, hash: string): Promise<{ id: string; stored_size: number } | undefined> =>
  sql
    .selectFrom('documents')
    .select(['id', 'stored_size'])
    .where('project_id', '=', projectId)
    .where('hash', '=', hash)
    .executeTakeFirst()

/** Does nothing when the project has the same content already. */
export async function adopt(sql: Sql, projectId: string, hash: string, staged: string): Promise<void> {
  if (await find(sql, projectId, hash)) return
  await sql.updateTable('documents').set({ project_id: projectId }).where('id', '=', staged).execute()
}

/** Gives the document, gzipped. */
export async function readDocument(sql: Sql, projectId: string, hash: string): Promise<Buffer> {
  const document = await find(sql, projectId, hash)
  if (!document) throw missing('such document any more')
  const parts: Buffer[] = []
  for (let position = 0; position < document.stored_size;) {
    const part = await sql
      .selectFrom('document_parts')
      .select('content')
      .where('document_id', '=', document.id)
      .where('position', '=', position)
      .executeTakeFirst()
    if (!part) throw missing('such document any more')
    // From SQLite's thread a part comes as a bare array of bytes.
    const bytes = Buffer.from(part.content)
    parts.push(bytes)
    position += bytes.length
  }
  return Buffer.concat(parts)
}
