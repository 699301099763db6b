/** A valid request, ready to edit and send. */
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useId, useRef, useState } from 'preact/hooks'
import type { OperationDetail } from '../../../app/control/shapes.js'
import { curlCommand, type CurlRequest } from '../../../contract/curl.js'
import { asText } from '../../../core/json.js'
import { useAction } from '../../hooks/load.js'
import { CopyButton } from '../../parts/copy-button.js'
import { CodeField, NumberField, SelectField, TextField } from '../../parts/fields.js'
import { Failure, Notice } from '../../parts/notices.js'
import type { MockView } from '../mock-view.js'
import { AnswerCard } from './answer.js'
import { fetchCall, requestOf, sampleText, type Wishes } from './draft.js'
import { useDraft } from './edits.js'
import { constraintsText, ContentOutline, typeText } from './outline.js'
import { mayBe, type Row } from './rows.js'
import { send, type Answer } from './send.js'

function ParameterRow({ row, onChange }: { row: Row; onChange: (value: string) => void }): VNode {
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
          placeholder={mayBe(outline, 'object') ? '{"key": "value"}' : undefined}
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

interface WishProps {
  operation: OperationDetail
  wishes: Wishes
  onChange: (wishes: Wishes) => void
}

function WishFields({ operation, wishes, onChange }: WishProps): VNode {
  const { responses } = operation
  const statuses = responses.flatMap(({ status }): [string, string][] => {
    const code = codeOf(status, operation)
    return code === undefined ? [] : [[code, status]]
  })
  const response =
    responses.find(({ status }) => codeOf(status, operation) === wishes.code) ??
    responses.find(({ status }) => status.startsWith('2')) ??
    responses[0]
  const examples = [...new Set(response?.content.flatMap((content) => content.examples))]
  return (
    <div class="fields" role="group" aria-label="The answer to ask for">
      <SelectField
        label="Status"
        value={wishes.code}
        options={[['', 'Usual'], ...statuses]}
        onChange={(code) => onChange({ ...wishes, code, example: '' })}
      />
      <SelectField
        label="Example"
        value={wishes.example}
        options={[['', examples.length > 0 ? 'Usual' : 'None'], ...examples]}
        onChange={(example) => onChange({ ...wishes, example })}
      />
      <TextField label="Seed" value={wishes.seed} onChange={(seed) => onChange({ ...wishes, seed })} />
      <NumberField
        label="List length"
        min={0}
        value={wishes.items}
        onChange={(items) => onChange({ ...wishes, items })}
      />
    </div>
  )
}

interface Props {
  view: MockView
  operation: OperationDetail
  /** Shown below the answer. */
  children: ComponentChildren
}

export function Trial({ view: { client, mockKey }, operation, children }: Props): VNode {
  const { sample, requestBody } = operation
  const { draft, edit, setValue, startOver } = useDraft(client.root, operation)
  const [answer, setAnswer] = useState<Answer>()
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
              <ContentOutline content={requestBody.content} startsOpen={false} />
            </div>
          )}
          <WishFields operation={operation} wishes={draft.wishes} onChange={(wishes) => edit({ wishes })} />
          <div class="bar actions">
            <button class="primary" aria-busy={isBusy} title="Ctrl+Enter">
              Send
            </button>
            {isBusy && (
              <button type="button" class="belated" onClick={() => sending.current?.abort()}>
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
            <Failure error={error} />
          ) : answer ? (
            <AnswerCard answer={answer} />
          ) : (
            <p class="placeholder">Send the request to see its answer.</p>
          )}
        </section>
        {children}
      </div>
    </div>
  )
}
