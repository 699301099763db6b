import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { hasStatus, type ApiClient } from '../../api/client.js'
import { branchRoute, NAME_RULE, type BranchSummary, type PushedBranch } from '../../api/hosting.js'
import { Dialog } from '../../components/dialog.js'
import { CheckField, TextField } from '../../components/fields.js'

/** What the form starts with. */
export type UploadTarget = Partial<BranchSummary>

const SETTINGS = [
  ['stateful', 'Stateful: what is created can be fetched again'],
  ['dynamic', 'Dynamic: new data on every request'],
  ['private', 'Private: requests need a token'],
] as const

interface Props {
  client: ApiClient
  target: UploadTarget
  onPushed: (pushed: PushedBranch) => void
  onClose: () => void
}

export function UploadDialog({ client, target, onPushed, onClose }: Props): VNode {
  const [workspace, setWorkspace] = useState(target.workspace ?? '')
  const [project, setProject] = useState(target.project ?? '')
  const [name, setName] = useState(target.name ?? (target.project === undefined ? 'main' : ''))
  const [file, setFile] = useState<File>()
  // Only the settings that the user changed are sent, so that an upload never makes a private branch public by accident.
  const [changed, setChanged] = useState<BranchSummary['settings']>({})

  const route = branchRoute({ workspace, project, name })
  /** The route of the existing branch that the user knows this upload will replace. */
  const [replaced, setReplaced] = useState(target.name === undefined ? undefined : route)

  async function warnOfReplacing(): Promise<void> {
    try {
      await client.get(`${route}/settings`)
    } catch (error) {
      if (hasStatus(error, 404)) return
      throw error
    }
    setReplaced(route)
    throw new Error(`The branch ${name} exists already. Press Upload again to replace its document.`)
  }

  async function push(): Promise<void> {
    if (!file) throw new Error('Choose a file.')
    if (route !== replaced) await warnOfReplacing()
    const settings = Object.entries(changed).map(([setting, value]): [string, string] => [setting, String(value)])
    const query = { file: file.name.slice(-200), ...Object.fromEntries(settings) }
    const body = new Blob([await file.arrayBuffer()], { type: 'application/octet-stream' })
    onPushed(await client.call<PushedBranch>('PUT', route, { query, body }))
  }

  return (
    <Dialog title="Upload a document" action="Upload" onSubmit={push} onClose={onClose}>
      <div class="fields">
        <TextField label="Workspace" value={workspace} onChange={setWorkspace} required {...NAME_RULE} />
        <TextField label="Project" value={project} onChange={setProject} required {...NAME_RULE} />
        <TextField
          label="Branch"
          value={name}
          onChange={setName}
          required
          pattern="[^.\s]\S*"
          title="No spaces, and no dot at the start"
        />
      </div>
      <label class="field">
        <span>Description, schema or template, as one YAML or JSON file</span>
        <input type="file" required onChange={(event) => setFile(event.currentTarget.files?.[0])} />
      </label>
      <div class="stack tight">
        {SETTINGS.map(([setting, label]) => (
          <CheckField
            label={label}
            value={changed[setting] ?? target.settings?.[setting] ?? false}
            onChange={(value) => setChanged({ ...changed, [setting]: value })}
          />
        ))}
      </div>
    </Dialog>
  )
}
