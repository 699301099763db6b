import type { VNode } from 'preact'
import type { Violation } from '../../core/violation.js'
import { ViolationNote } from './code.js'

interface Props {
  pairs: [string, string][]
  /** A violation's location starts with a name. A name that was not sent gets a row of its own. */
  violations?: Violation[]
}

/** Headers or parameters, with each violation beside its name. */
export function NameValueList({ pairs, violations = [] }: Props): VNode {
  const rowOf = ({ location: [name = ''] }: Violation): string =>
    pairs.find(([own]) => own.toLowerCase() === name.toLowerCase())?.[0] ??
    pairs.find(([own]) => own.startsWith(`${name}[`))?.[0] ??
    name
  const absent = [...new Set(violations.map(rowOf))].filter((name) => !pairs.some(([own]) => own === name))
  return (
    <dl class="pairs">
      {[...absent.map((name) => [name, undefined] as const), ...pairs].map(([name, value]) => {
        const own = violations.filter((violation) => rowOf(violation) === name)
        return (
          <div class={own.length > 0 ? 'marked' : ''}>
            <dt>{name}</dt>
            <dd>
              {value ?? <i class="muted">not sent</i>}
              {own.map((violation) => (
                <ViolationNote violation={violation} />
              ))}
            </dd>
          </div>
        )
      })}
    </dl>
  )
}
