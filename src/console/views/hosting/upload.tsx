import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { hasStatus, type Client } from '../../api/client.js'
import { branchRoute, NAME_RULE, type Branch, type Pushed } from '../../api/hosting.js'
import { Dialog } from '../../parts/dialog.js'
import { CheckField, TextField } from '../../parts/fields.js'

/** What the form starts with. */
export type UploadTarget = Partial<Branch>

const SETTINGS = [
  ['stateful', 'Stateful: what is created can be fetched again'],
  ['dynamic', 'Dynamic: new data on every request'],
  ['private', 'Private: requests need a token'],
] as const

interface Props {
  client: Client
  target: UploadTarget
  onPushed: (pushed: Pushed) => void
  onClose: () => void
}

export function UploadDialog({ client, target, onPushed, onClose }: Props): VNode {
  const [workspace, setWorkspace] = useState(target.workspace ?? '')
  const [project, setProject] = useState(target.project ?? '')
  const [name, setName] = useState(target.name ?? (target.project === undefined ? 'main' : ''))
  const [file, setFile] = useState<File>()
  // Only what was touched is sent, so that an upload never makes a private branch public by the way.
  const [changed, setChanged] = useState<Branch['settings']>({})

  const route = branchRoute({ workspace, project, name })
  /** The branch that is known to be replaced. */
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
    onPushed(await client.call<Pushed>('PUT', route, { query, body }))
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
