/** The parts of `api/hosting.yaml` that the page uses. */
import type { Diagnostic } from '../../core/diagnostic.js'
import type { Token } from '../../hosting/tokens.js'

export type { Version } from '../../hosting/branches.js'
export type { Project } from '../../hosting/projects.js'
export type { Token }

export interface BranchRef {
  workspace: string
  project: string
  name: string
}

/** A branch as the hosting API describes it. */
export interface BranchSummary extends BranchRef {
  url: string
  version: number
  private: boolean
  settings: { dynamic?: boolean; stateful?: boolean; private?: boolean }
  updatedAt: string
  expiresAt?: string
}

export interface PushedBranch extends BranchSummary {
  warnings: Diagnostic[]
}

/** What a workspace or a project may be called, as an input's `pattern` and `title`. */
export const NAME_RULE = {
  pattern: '[A-Za-z0-9][A-Za-z0-9._\\-]{0,99}',
  title: 'Letters, digits, dots, dashes and underscores, starting with a letter or a digit',
}

/** Some proxies decode `%2F`, so a slash is written `~`. */
export const segmentOf = (name: string): string => encodeURIComponent(name).replaceAll('%2F', '~')

export const branchesRoute = (workspace: string, project: string): string =>
  `projects/${segmentOf(workspace)}/${segmentOf(project)}/branches`

export const branchRoute = ({ workspace, project, name }: BranchRef): string =>
  `${branchesRoute(workspace, project)}/${segmentOf(name)}`

export const scopeText = ({ workspace, project }: Token): string =>
  workspace === undefined ? 'whole host' : project === undefined ? workspace : `${workspace}/${project}`
