/** Which parts of the host lie within which. */
import type { Scope } from './database/database.js'

export type { Scope }
export type ProjectName = Required<Pick<Scope, 'workspace' | 'project'>>
export type BranchName = Required<Scope>

export function isWithin(inner: Scope, { workspace, project, branch }: Scope): boolean {
  return (
    (workspace === undefined || workspace === inner.workspace) &&
    (project === undefined || project === inner.project) &&
    (branch === undefined || branch === inner.branch)
  )
}

/** A scope as text, such as `acme/shop`. It is unambiguous, since only a branch's name can have a slash. */
export const pathOf = ({ workspace, project, branch }: Scope): string =>
  [workspace, project, branch].filter((name) => name !== undefined).join('/')
