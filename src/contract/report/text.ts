/** A report for a person: what failed and how to see it again, then the totals. */
import { labelOf } from '../../openapi/model.js'
import { counted, groupsOf, isFailure, outcomeOf, totalsOf, type Case, type Finding, type Report } from './report.js'

const MAX_FINDINGS_PER_CASE = 10
const MAX_LISTED = 10

const indent = (line: string): string => `  ${line}`

function firstOf(lines: string[], max: number): string[] {
  return lines.length > max + 1 ? [...lines.slice(0, max), `and ${lines.length - max} more`] : lines
}

function findingLine({ severity, message, at, remedy, count = 1, code }: Finding): string {
  const sentence = /[.?]$/.test(message) ? message : `${message}.`
  const parts = [`${severity}${at ? ` at ${at}` : ''}:`, sentence, remedy, count > 1 && `(${count} times)`, `[${code}]`]
  return parts.filter(Boolean).join(' ')
}

export function caseLines({ name, findings, curl }: Case, max = Infinity): string[] {
  const places = findings
    .filter(({ line }) => line !== undefined)
    .map(({ file, line, column }) => `${file}:${line}:${column}`)
    .filter((place) => !name.includes(place))
  return [
    ...firstOf(findings.map(findingLine), max),
    ...[...new Set(places)].map((place) => `described at ${place}`),
    ...(curl === undefined ? [] : [curl]),
  ]
}

function section(cases: Case[]): string[] {
  return [...groupsOf(cases)].flatMap(([group, members]) => [
    group,
    ...members.flatMap((each) => [each.name, ...caseLines(each, MAX_FINDINGS_PER_CASE).map(indent)]).map(indent),
    '',
  ])
}

const list = (heading: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : [heading, ...firstOf(lines, MAX_LISTED).map(indent), '']

export function textLines({ cases, notes, coverage }: Report): string[] {
  const { failed, skipped, warnings } = totalsOf(cases)
  // A case with a warning is counted under the warnings, and not as passed.
  const { passed } = totalsOf(cases.filter(({ findings }) => findings.length === 0))
  const totals = [
    `${failed > 0 ? 'FAILED' : 'PASSED'}: ${passed.toLocaleString('en')} passed`,
    `${failed.toLocaleString('en')} failed`,
    skipped > 0 && `${skipped.toLocaleString('en')} skipped`,
    warnings > 0 && counted(warnings, 'warning'),
  ]
  const skippedCases = cases.filter((each) => outcomeOf(each) === 'skipped')
  const skippedLines = [...groupsOf(skippedCases, (each) => each.skipped ?? '')].map(
    ([reason, [first, ...more]]) => `${first?.group}${more[0] ? ` and ${more.length} more` : ''}: ${reason}`,
  )
  const { operations, routes = [] } = coverage ?? {}
  return [
    // Failures come last, where a CI log is read first.
    ...section(cases.filter(({ findings }) => findings.length > 0 && !findings.some(isFailure))),
    ...section(cases.filter(({ findings }) => findings.some(isFailure))),
    ...list('Skipped', skippedLines),
    ...list('Not covered', routes.filter(({ requests }) => requests === 0).map(labelOf)),
    ...notes,
    ...(operations
      ? [`Coverage: ${operations.covered} of ${counted(operations.total, 'operation')} (${operations.percent}%).`]
      : []),
    totals.filter(Boolean).join(', '),
  ]
}
