/** Workspaces and projects. Each is made when it is first used. */
import { randomUUID } from 'node:crypto'
import { full, missing } from '../core/reply.js'
import type { Sql } from './database/tables.js'
import { pathOf, type ProjectName, type Scope } from './scope.js'
import { storageOf } from './storage.js'
import type { Store } from './store.js'

const MOST_PROJECTS = 5000

export interface Project {
  workspace: string
  name: string
  private: boolean
  branches: number
  storage: number
  createdAt: string
}

/** Compares by code unit, since the databases sort text differently. */
export const byText = (a: string, b: string): number => Number(a > b) - Number(a < b)

export async function claimWorkspace(sql: Sql, name: string): Promise<void> {
  await sql
    .insertInto('workspaces')
    .values({ name, created_at: Date.now() })
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/** Gives the project's id, if it exists. Other changes to its branches wait until the transaction ends. */
export async function lockProject(sql: Sql, { workspace, project }: ProjectName): Promise<string | undefined> {
  const row = await sql
    .updateTable('projects')
    .set((own) => ({ private: own.ref('private') }))
    .where('workspace', '=', workspace)
    .where('name', '=', project)
    .returning('id')
    .executeTakeFirst()
  return row?.id
}

/** Locks a project, which is made if it is new. */
export async function claimProject(sql: Sql, name: ProjectName): Promise<string> {
  const id = await lockProject(sql, name)
  if (id !== undefined) return id
  const { workspace, project } = name
  await claimWorkspace(sql, workspace)
  const { count } = await sql
    .selectFrom('projects')
    .select(({ fn }) => fn.countAll<number>().as('count'))
    .where('workspace', '=', workspace)
    .executeTakeFirstOrThrow()
  if (count >= MOST_PROJECTS) throw full(`The workspace has ${MOST_PROJECTS} projects. Delete one first.`)
  await sql
    .insertInto('projects')
    .values({ id: randomUUID(), workspace, name: project, private: 0, created_at: Date.now() })
    .onConflict((conflict) => conflict.doNothing())
    .execute()
  return claimProject(sql, name)
}

export async function listWorkspaces(sql: Sql, { workspace }: Scope): Promise<{ name: string; createdAt: string }[]> {
  const all = sql.selectFrom('workspaces').selectAll()
  const rows = await (workspace === undefined ? all : all.where('name', '=', workspace)).execute()
  return rows
    .map(({ name, created_at }) => ({ name, createdAt: new Date(created_at).toISOString() }))
    .sort((a, b) => byText(a.name, b.name))
}

export async function listProjects(sql: Sql, { workspace, project }: Scope): Promise<Project[]> {
  let query = sql
    .selectFrom('projects')
    .select(['workspace', 'name', 'private', 'created_at'])
    .select((own) => [
      storageOf(own.ref('projects.id')).as('storage'),
      own
        .selectFrom('branches')
        .select(({ fn }) => fn.countAll<number>().as('count'))
        .whereRef('project_id', '=', 'projects.id')
        .where((row) => row.or([row('expires_at', 'is', null), row('expires_at', '>', Date.now())]))
        .as('branches'),
    ])
  if (workspace !== undefined) query = query.where('workspace', '=', workspace)
  if (project !== undefined) query = query.where('name', '=', project)
  return (await query.execute())
    .map(({ created_at, ...row }) => ({
      ...row,
      private: row.private === 1,
      branches: row.branches ?? 0,
      createdAt: new Date(created_at).toISOString(),
    }))
    .sort((a, b) => byText(a.workspace, b.workspace) || byText(a.name, b.name))
}

export async function getProject(sql: Sql, name: ProjectName): Promise<Project> {
  const [project] = await listProjects(sql, name)
  if (!project) throw missing(`project ${pathOf(name)}`)
  return project
}

function changeProject(
  store: Store,
  name: ProjectName,
  work: (sql: Sql, id: string) => Promise<unknown>,
): Promise<void> {
  return store.change(name, async (sql) => {
    const id = await lockProject(sql, name)
    if (id === undefined) throw missing(`project ${pathOf(name)}`)
    await work(sql, id)
  })
}

export const setProjectPrivate = (store: Store, name: ProjectName, isPrivate: boolean): Promise<void> =>
  changeProject(store, name, (sql, id) =>
    sql
      .updateTable('projects')
      .set({ private: Number(isPrivate) })
      .where('id', '=', id)
      .execute(),
  )

export const deleteProject = (store: Store, name: ProjectName): Promise<void> =>
  changeProject(store, name, (sql, id) => sql.deleteFrom('projects').where('id', '=', id).execute())

export function deleteWorkspace(store: Store, workspace: string): Promise<void> {
  return store.change({ workspace }, async (sql) => {
    const { numDeletedRows } = await sql.deleteFrom('workspaces').where('name', '=', workspace).executeTakeFirst()
    if (numDeletedRows === 0n) throw missing(`workspace ${workspace}`)
  })
}
