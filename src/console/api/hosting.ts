/** The parts of `api/hosting.yaml` that the page uses. */
import type { Diagnostic } from '../../core/diagnostic.js'

export interface Token {
  id: string
  name: string
  workspace?: string
  project?: string
  access: 'read' | 'write'
  createdAt?: string
}

export type { Project } from '../../hosting/projects.js'

export interface BranchName {
  workspace: string
  project: string
  name: string
}

export interface Branch extends BranchName {
  url: string
  version: number
  private: boolean
  settings: { dynamic?: boolean; stateful?: boolean; private?: boolean }
  updatedAt: string
  expiresAt?: string
}

export interface Pushed extends Branch {
  warnings: Diagnostic[]
}

export interface Version {
  version: number
  current: boolean
  file: string
  title: string
  operations: number
  size: number
  createdAt: string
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

export const branchRoute = ({ workspace, project, name }: BranchName): string =>
  `${branchesRoute(workspace, project)}/${segmentOf(name)}`

export const scopeText = ({ workspace, project }: Token): string =>
  workspace === undefined ? 'whole host' : project === undefined ? workspace : `${workspace}/${project}`
