/** The form that sends a request to an operation. It starts filled in with a valid one. */
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useId, useRef, useState } from 'preact/hooks'
import type { OperationDetail } from '../../../app/control/types.js'
import { curlCommand, type CurlRequest } from '../../../contract/curl.js'
import { asText } from '../../../core/json.js'
import { CopyButton } from '../../components/copy-button.js'
import { CodeField, NumberField, SelectField, TextField } from '../../components/fields.js'
import { ErrorNotice, Notice } from '../../components/notices.js'
import { useAction } from '../../hooks/load.js'
import type { MockView } from '../mock-view.js'
import { fetchCall, requestOf, sampleText, type PreferValues } from './draft.js'
import { useDraft } from './edits.js'
import { constraintsText, ContentOutline, typeText } from './outline.js'
import { ResponseCard } from './response-card.js'
import { outlineAllows, type FormRow } from './rows.js'
import { send, type ReceivedResponse } from './send.js'

function ParameterRow({ row, onChange }: { row: FormRow; onChange: (value: string) => void }): VNode {
  const id = useId()
  const { outline, required, deprecated, description = outline?.description } = row.parameter ?? {}
  const values = outline?.enum?.map(asText) ?? (outline?.types.includes('boolean') ? ['true', 'false'] : [])
  const hint = [description?.trim(), outline && constraintsText(outline)].filter(Boolean).join('\n')
  return (
    <div class="parameter">
      <div>
        <label for={id}>{row.parameter?.name ?? row.name}</label> {required && <span class="required">required</span>}
        <p class="muted">
          {[row.in, outline && typeText(outline), deprecated && 'deprecated'].filter(Boolean).join(' · ')}
        </p>
      </div>
      <div>
        <input
          id={id}
          value={row.value ?? ''}
          placeholder={outlineAllows(outline, 'object') ? '{"key": "value"}' : undefined}
          list={values.length > 0 ? `${id}-values` : undefined}
          aria-describedby={hint ? `${id}-hint` : undefined}
          autocomplete="off"
          spellcheck={false}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
        <datalist id={`${id}-values`}>
          {values.map((value) => (
            <option value={value} />
          ))}
        </datalist>
        {hint && (
          <p class="muted" id={`${id}-hint`}>
            {hint}
          </p>
        )}
      </div>
    </div>
  )
}

/** The status that asks for a documented response: a range's first, and for `default` one that no other covers. */
function codeOf(status: string, { responses }: OperationDetail): string | undefined {
  const candidates = status === 'default' ? ['500', '400', '418', '599'] : [status.replace('XX', '00')]
  const isOwn = (code: string): boolean =>
    status !== 'default' || !responses.some((other) => other.status === code || other.status === `${code[0]}XX`)
  return candidates.find((code) => /^[2-5]\d\d$/.test(code) && isOwn(code))
}

interface PreferProps {
  operation: OperationDetail
  preferences: PreferValues
  onChange: (preferences: PreferValues) => void
}

function PreferFields({ operation, preferences, onChange }: PreferProps): VNode {
  const { responses } = operation
  const statuses = responses.flatMap(({ status }): [string, string][] => {
    const code = codeOf(status, operation)
    return code === undefined ? [] : [[code, status]]
  })
  const response =
    responses.find(({ status }) => codeOf(status, operation) === preferences.code) ??
    responses.find(({ status }) => status.startsWith('2')) ??
    responses[0]
  const examples = [...new Set(response?.content.flatMap((content) => content.examples))]
  return (
    <div class="fields" role="group" aria-label="The answer to ask for">
      <SelectField
        label="Status"
        value={preferences.code}
        options={[['', 'Usual'], ...statuses]}
        onChange={(code) => onChange({ ...preferences, code, example: '' })}
      />
      <SelectField
        label="Example"
        value={preferences.example}
        options={[['', examples.length > 0 ? 'Usual' : 'None'], ...examples]}
        onChange={(example) => onChange({ ...preferences, example })}
      />
      <TextField label="Seed" value={preferences.seed} onChange={(seed) => onChange({ ...preferences, seed })} />
      <NumberField
        label="List length"
        min={0}
        value={preferences.items}
        onChange={(items) => onChange({ ...preferences, items })}
      />
    </div>
  )
}

interface Props {
  view: MockView
  operation: OperationDetail
  /** Content to show below the response. */
  children: ComponentChildren
}

export function RequestForm({ view: { client, mockKey }, operation, children }: Props): VNode {
  const { sample, requestBody } = operation
  const { draft, edit, setValue, startOver } = useDraft(client.root, operation)
  const [answer, setAnswer] = useState<ReceivedResponse>()
  const { run, isBusy, error } = useAction()
  const sending = useRef<AbortController>(null)
  const result = useRef<HTMLElement>(null)
  useEffect(() => () => sending.current?.abort(), [])
  useEffect(() => void ((answer ?? error) && result.current?.scrollIntoView({ block: 'nearest' })), [answer, error])

  function request(key: string | undefined): CurlRequest {
    const { headers, ...rest } = requestOf(operation, draft, client.root)
    const own = { ...(client.session && { 'specimen-session': client.session }), ...(key && { 'specimen-key': key }) }
    return { ...rest, headers: { ...headers, ...own } }
  }
  // What is copied gets pasted where others read it, so it never holds the key.
  const shareable = (): CurlRequest => request(mockKey && 'TOKEN')

  function submit(event: Event): void {
    event.preventDefault()
    run(async () => {
      sending.current = new AbortController()
      setAnswer(await send(client, request(mockKey), sending.current.signal))
    })
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) submit(event)
  }

  return (
    <div class="columns">
      <form class="stack tight" aria-label="Request" onSubmit={submit} onKeyDown={onKeyDown}>
        <h3>Request</h3>
        {sample.fault && <Notice tone="warn">No valid request was found for this operation. {sample.fault}.</Notice>}
        <div class="card rows">
          {draft.rows.map((row) => (
            <ParameterRow row={row} onChange={(value) => setValue(row, value)} />
          ))}
          {requestBody && (
            <div>
              <CodeField
                label="Body"
                value={draft.body ?? sampleText(sample)}
                placeholder={sample.bodyEncoding && 'A sample file is sent. Type here to send text in its place.'}
                onChange={(body) => edit({ body })}
              />
              <ContentOutline content={requestBody.content} />
            </div>
          )}
          <PreferFields
            operation={operation}
            preferences={draft.preferences}
            onChange={(preferences) => edit({ preferences })}
          />
          <div class="bar actions">
            <button class="primary" aria-busy={isBusy} title="Ctrl+Enter">
              Send
            </button>
            {isBusy && (
              <button type="button" class="delayed" onClick={() => sending.current?.abort()}>
                Cancel
              </button>
            )}
            {startOver && (
              <button type="button" onClick={startOver}>
                Start over
              </button>
            )}
            <span class="grow" />
            <span class="bar">
              <CopyButton label="Copy as curl" text={() => curlCommand(shareable())} />
              <CopyButton label="Copy as fetch" text={() => fetchCall(shareable())} />
            </span>
          </div>
        </div>
      </form>
      <div class="stack loose">
        <section class="stack tight" aria-label="Answer" ref={result}>
          <h3>Answer</h3>
          {error ? (
            <ErrorNotice error={error} />
          ) : answer ? (
            <ResponseCard answer={answer} />
          ) : (
            <p class="placeholder">Send the request to see its answer.</p>
          )}
        </section>
        {children}
      </div>
    </div>
  )
}
