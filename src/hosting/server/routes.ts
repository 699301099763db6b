/** The hosting API, as `api/hosting.yaml` describes it. */
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import { DescribedApi, noContent, type Actions } from '../../app/described-api.js'
import { formatDiagnostic } from '../../core/diagnostic.js'
import { asObject, asString } from '../../core/json.js'
import { missing, jsonReply, problemReply, type Reply } from '../../core/reply.js'
import type { Dialect } from '../../documents/kind.js'
import type { RoutedRequest } from '../../mock/call.js'
import { keptRecords } from '../../state/kept-records.js'
import { readBranches, type Branch } from '../branch.js'
import * as branches from '../branches.js'
import { readDocument } from '../documents.js'
import * as projects from '../projects.js'
import type { BranchName, ProjectName } from '../scope.js'
import { createToken, readTokens, revokeToken, type Grant, type Token } from '../tokens.js'
import { requireScope } from './access.js'
import { confine } from './confine.js'
import type { HostParts } from './host-parts.js'
import { rootOf } from './runners.js'
import { readSettings, refuseUnknownSettings } from './settings.js'

interface Context {
  parts: HostParts
  token: Token
  /** As it was sent. */
  body?: Buffer
}

/** Git allows no `~` in a name, so it can stand for the slash. */
export const branchName = (written: string): string => written.replaceAll('~', '/')

export function metricsReply({ metrics }: HostParts, token: Token): Promise<Reply> {
  requireScope(token, {})
  return metrics.reply()
}

/** The only way to the names in a path, so that no action can forget to check them. */
function projectIn({ token }: Context, { pathValues }: RoutedRequest): ProjectName {
  const name = { workspace: pathValues.get('workspace') ?? '', project: pathValues.get('project') ?? '' }
  requireScope(token, name)
  return name
}

const branchIn = (context: Context, call: RoutedRequest): BranchName => ({
  ...projectIn(context, call),
  branch: branchName(call.pathValues.get('branch') ?? ''),
})

const storedBranch = (context: Context, call: RoutedRequest): Promise<Branch> =>
  branches.getBranch(context.parts.store.sql, branchIn(context, call))

const urlOf = ({ parts }: Context, { request }: RoutedRequest, branch: Branch): string =>
  (parts.options.publicUrl ?? request.base) + rootOf(branch)

function show(context: Context, call: RoutedRequest, branch: Branch): object {
  const { workspace, project, version, hash, settings, updatedAt, expiresAt } = branch
  return {
    workspace,
    project,
    name: branch.branch,
    url: urlOf(context, call, branch),
    version,
    hash,
    private: branch.isPrivate,
    settings,
    updatedAt: new Date(updatedAt).toISOString(),
    expiresAt: expiresAt === undefined ? undefined : new Date(expiresAt).toISOString(),
  }
}

async function pushDocument(context: Context, call: RoutedRequest): Promise<Reply> {
  const { store, runners } = context.parts
  const name = branchIn(context, call)
  refuseUnknownSettings(call)
  const { query } = call.checked.values
  const changes = readSettings(query, store.limits)
  const vetted = await runners.validateUpload(name, {
    type: 'vet',
    bytes: context.body ?? Buffer.alloc(0),
    file: asString(query.file) ?? 'document',
    dialect: query.dialect as Dialect | undefined,
    stateful: { ...store.directory.branch(name)?.settings, ...changes }.stateful ?? false,
  })
  if ('diagnostics' in vetted)
    return problemReply('INVALID_DOCUMENT', vetted.diagnostics.map(formatDiagnostic).join(' '), {
      status: 422,
      members: vetted,
    })
  const { branch, isNew, hasOlderRecords } = await branches.push(store, name, vetted.upload, changes, context.token.id)
  // A template is served from records whatever the settings say.
  const servesRecords = branch.settings.stateful === true || (branch.kind !== 'openapi' && branch.kind !== 'schema')
  const kept =
    hasOlderRecords && servesRecords
      ? [keptRecords(`POST ${urlOf(context, call, branch)}/_specimen/reset with your token`)]
      : []
  return jsonReply(isNew ? 201 : 200, { ...show(context, call, branch), warnings: [...vetted.warnings, ...kept] })
}

async function getDocument(context: Context, call: RoutedRequest): Promise<Reply> {
  const { sql } = context.parts.store
  const branch = await storedBranch(context, call)
  const { hash } = await branches.getVersion(sql, branch, Number(call.checked.values.query.version ?? branch.version))
  const body = await promisify(gunzip)(await readDocument(sql, branch.projectId, hash))
  const type = /^\s*(\{\s*["}]|\[)/.test(body.toString('latin1', 0, 1000)) ? 'application/json' : 'application/yaml'
  return { status: 200, headers: confine({ 'content-type': type, etag: `"${hash}"` }), body, source: 'none' }
}

const actions: Actions<Context> = {
  getMetrics: ({ parts, token }) => metricsReply(parts, token),
  getOwnToken: ({ token }) => jsonReply(200, token),
  listTokens: async ({ parts, token }) => jsonReply(200, [...(await readTokens(parts.store.sql, token)).values()]),
  async createToken({ parts, token }, { checked }) {
    const grant = { name: 'unnamed', ...asObject(checked.values.body) } as Grant
    requireScope(token, grant)
    return jsonReply(201, await createToken(parts.store, grant, token))
  },
  async revokeToken({ parts, token }, { pathValues }) {
    if (await revokeToken(parts.store, pathValues.get('id') ?? '', token)) return noContent()
    throw missing("such token within this one's scope")
  },

  listWorkspaces: async ({ parts, token }) => jsonReply(200, await projects.listWorkspaces(parts.store.sql, token)),
  async deleteWorkspace({ parts, token }, { pathValues }) {
    const workspace = pathValues.get('workspace') ?? ''
    requireScope(token, { workspace })
    return projects.deleteWorkspace(parts.store, workspace).then(noContent)
  },
  async listProjects({ parts, token }, { checked }) {
    const scope = { project: token.project, workspace: asString(checked.values.query.workspace) ?? token.workspace }
    requireScope(token, scope)
    return jsonReply(200, await projects.listProjects(parts.store.sql, scope))
  },
  getProject: async (context, call) =>
    jsonReply(200, await projects.getProject(context.parts.store.sql, projectIn(context, call))),
  async changeProject(context, call) {
    const { store } = context.parts
    const name = projectIn(context, call)
    await projects.setProjectPrivate(store, name, asObject(call.checked.values.body).private === true)
    return jsonReply(200, await projects.getProject(store.sql, name))
  },
  deleteProject: (context, call) =>
    projects.deleteProject(context.parts.store, projectIn(context, call)).then(noContent),

  async listBranches(context, call) {
    const { sql } = context.parts.store
    const name = projectIn(context, call)
    await projects.getProject(sql, name)
    const found = (await readBranches(sql, name)).sort((a, b) => projects.byText(a.branch, b.branch))
    return jsonReply(
      200,
      found.map((branch) => show(context, call, branch)),
    )
  },
  pushDocument,
  getDocument,
  deleteBranch: (context, call) => branches.deleteBranch(context.parts.store, branchIn(context, call)).then(noContent),
  getSettings: async (context, call) => jsonReply(200, (await storedBranch(context, call)).settings),
  async changeSettings(context, call) {
    const { store } = context.parts
    const name = branchIn(context, call)
    const changes = readSettings(asObject(call.checked.values.body), store.limits)
    return jsonReply(200, await branches.changeSettings(store, name, changes))
  },
  listVersions: async (context, call) =>
    jsonReply(200, await branches.listVersions(context.parts.store.sql, await storedBranch(context, call))),
  async rollBack(context, call) {
    const { version } = asObject(call.checked.values.body) as { version?: number }
    return jsonReply(
      200,
      show(context, call, await branches.rollBack(context.parts.store, branchIn(context, call), version)),
    )
  },
}

export const hostingApi = new DescribedApi('hosting', actions)
