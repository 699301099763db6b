/** The projects that the token reaches, beside the branches of the chosen one. */
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { branchesRoute, type Branch, type Project, type Pushed } from '../../api/hosting.js'
import { useLoad, useSignOutOn401 } from '../../hooks/load.js'
import { hrefTo } from '../../hooks/route.js'
import { SearchField } from '../../parts/fields.js'
import { useFirst } from '../../parts/more.js'
import { Await, Empty, Failure, Notice, Warnings } from '../../parts/notices.js'
import { Split } from '../../parts/split.js'
import { counted, searchFor, sizeText } from '../../parts/wording.js'
import { BranchCard } from './branch.js'
import type { Account } from './host-console.js'
import { UploadDialog, type UploadTarget } from './upload.js'

const POLL_MS = 5000
const ROWS_AT_FIRST = 200
const BRANCHES_AT_FIRST = 50

const fullName = ({ workspace, name }: Project): string => `${workspace}/${name}`

interface ProjectProps {
  account: Account
  project: Project
  /** The latest upload from this page. */
  pushed?: Pushed
  onUpload: (target: UploadTarget) => void
  onChange: () => void
}

function ProjectPage({ account, project, pushed, onUpload, onChange }: ProjectProps): VNode {
  const { workspace, name } = project
  const { client, token } = account
  const branches = useLoad(() => client.get<Branch[]>(branchesRoute(workspace, name)), [client, pushed], POLL_MS)
  const [shown, more] = useFirst(branches.data ?? [], BRANCHES_AT_FIRST)
  function reload(): void {
    branches.reload()
    onChange()
  }
  const cards = shown.map((branch) => (
    <BranchCard key={branch.name} account={account} branch={branch} onUpload={onUpload} onChange={reload} />
  ))
  return (
    <div class="stack measure">
      <header class="bar">
        <div class="grow">
          <h2>{fullName(project)}</h2>
          <p class="muted">
            {counted(project.branches, 'branch', 'branches')} · {sizeText(project.storage)}
            {project.private && ' · private'}
          </p>
        </div>
        {token.access === 'write' && <button onClick={() => onUpload({ workspace, project: name })}>New branch</button>}
      </header>
      {pushed?.workspace === workspace && pushed.project === name && (
        <>
          <Notice tone="good">
            Uploaded version {pushed.version} of {pushed.name}
            {pushed.warnings.length > 0 && `, with ${counted(pushed.warnings.length, 'warning')}`}.
          </Notice>
          {pushed.warnings.length > 0 && <Warnings warnings={pushed.warnings.slice(0, 5)} />}
        </>
      )}
      <Await loaded={branches}>
        {({ length }) => (length > 0 ? cards : <Empty title="No branches">Upload a document to make the first.</Empty>)}
      </Await>
      {more}
    </div>
  )
}

export function ProjectsView({ account, chosen }: { account: Account; chosen?: string }): VNode {
  const { client, token } = account
  const projects = useLoad(() => client.get<Project[]>('projects'), [client], POLL_MS)
  const [search, setSearch] = useState('')
  const [target, setTarget] = useState<UploadTarget>()
  const [pushed, setPushed] = useState<Pushed>()
  useSignOutOn401(projects.error, account.signOut)
  const fits = searchFor(search)
  const [shown, more] = useFirst(projects.data?.filter((project) => fits(fullName(project))) ?? [], ROWS_AT_FIRST)

  function onPushed(branch: Pushed): void {
    setPushed(branch)
    projects.reload()
    location.hash = hrefTo(['projects'], { project: `${branch.workspace}/${branch.project}` })
  }
  const upload = token.access === 'write' && (
    <button class="primary" onClick={() => setTarget({ workspace: token.workspace, project: token.project })}>
      Upload a document
    </button>
  )

  function content(all: Project[]): VNode {
    if (all.length === 0) {
      return (
        <Empty title="No projects yet">
          <p>
            A project is made by its first upload, from here or with <code>specimen push</code>.
          </p>
          {upload}
        </Empty>
      )
    }
    const current = chosen === undefined ? all[0] : all.find((project) => fullName(project) === chosen)
    const rows = shown.map((project) => (
      <a
        class="item plain"
        data-item
        href={hrefTo(['projects'], { project: fullName(project) })}
        aria-current={project === current}
      >
        <span class="path">{fullName(project)}</span> <span class="count">{project.branches}</span>
      </a>
    ))
    return (
      <Split
        name="Projects"
        tools={[<SearchField label="Search projects" value={search} onChange={setSearch} />, upload]}
        list={rows.length > 0 ? [rows, more] : <Empty title="No project matches" />}
        chosen={chosen}
        listHref={hrefTo(['projects'])}
        isSlim
      >
        {current ? (
          <ProjectPage
            key={fullName(current)}
            account={account}
            project={current}
            pushed={pushed}
            onUpload={setTarget}
            onChange={projects.reload}
          />
        ) : (
          <Empty title="No such project">It was deleted, or this token does not reach it.</Empty>
        )}
      </Split>
    )
  }
  return (
    <>
      {projects.data && projects.error && (
        <div class="banner">
          <Failure error={projects.error} />
        </div>
      )}
      <Await loaded={projects}>{content}</Await>
      {target && (
        <UploadDialog client={client} target={target} onPushed={onPushed} onClose={() => setTarget(undefined)} />
      )}
    </>
  )
}
