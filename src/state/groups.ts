/** Groups operations by the collection that their path refers to. This looks at paths only, and is cheap. */
import { didYouMean, type Diagnostic } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { asObject, asString, isObject, type Json } from '../core/json.js'
import { childPointer, valueAt } from '../core/pointer.js'
import { fieldKey } from '../generator/makers/members.js'
import { pathItemOf, type Api, type Operation } from '../openapi/model.js'
import { segmentsOf, type Segment } from '../openapi/paths.js'

export const ACTIONS = ['list', 'create', 'read', 'replace', 'update', 'delete'] as const
export type CrudAction = (typeof ACTIONS)[number]

/** What `x-specimen-resource` says. */
export interface Annotation {
  name?: string
  id?: string
  action?: CrudAction
  /** The field by which these records point at their parent, and the parent's field that it holds. */
  link?: string
  linksTo?: string
}

export interface GroupedOperation {
  operation: Operation
  annotation: Annotation
  /** The parameters in the path before the collection, outermost first. */
  scope: string[]
  /** The parameter that names one record. */
  idParameter?: string
}

export interface Group {
  /** The collection's name as the path spells it, such as "orders". */
  name: string
  /** The collection's path, with `{}` for each parameter: `users/{}/orders`. */
  template: string
  members: GroupedOperation[]
  /** The group whose record the path goes through just before this collection. */
  parent?: Group
  /** For `/pets/findByStatus`, the group of `/pets`. */
  enclosing?: Group
}

export const isTopLevel = ({ template }: Group): boolean => !template.includes('{}')

const ANNOTATION = 'x-specimen-resource'
const ANNOTATION_KEYS = ['name', 'id', 'action', 'link', 'linksTo']
const EXTENSION = /\.(json|xml|\{\})$/

function readAnnotation({ document }: Api, operation: Operation, warnings: Diagnostic[]): Annotation | false {
  const holders = [pathItemOf(operation), operation.pointer]
  let merged: Record<string, Json> | false = {}
  for (const pointer of holders.map((holder) => childPointer(holder, ANNOTATION))) {
    const written = valueAt(document.data, pointer)
    if (written === undefined) continue
    merged = written !== false && {
      ...merged,
      ...(typeof written === 'string' ? { name: written } : asObject(written)),
    }
    for (const [key, value] of Object.entries(isObject(written) ? written : {})) {
      const warn = (cause: string, remedy: string): unknown =>
        warnings.push({ ...document.locate(childPointer(pointer, key)), code: 'invalid-option', cause, remedy })
      const usage = `It takes ${ANNOTATION_KEYS.join(', ')}.`
      if (!ANNOTATION_KEYS.includes(key))
        warn(`${ANNOTATION} has no "${key}".`, didYouMean(key, ANNOTATION_KEYS, usage))
      else if (key === 'action' && !ACTIONS.some((action) => action === value))
        warn(`There is no action ${JSON.stringify(value)}.`, `Use one of ${ACTIONS.join(', ')}.`)
    }
  }
  if (!merged) return false
  const { name, id, action, link, linksTo } = merged
  return {
    name: asString(name),
    id: asString(id),
    link: asString(link),
    linksTo: asString(linksTo),
    action: ACTIONS.find((known) => known === action),
  }
}

const textOf = ({ literals }: Segment): string => literals.join('{}').replace(EXTENSION, '')

/** The key ignores plurals and case, so that `/user/{id}` and `/users` are one collection. */
const keyOf = (texts: readonly string[]): string =>
  texts.map((text) => (text.includes('{}') ? text : fieldKey(text))).join('/')

/** Drops paths that only look like a record's: `/Employers/{date}`, where `/Employer/{id}` is the one read and written. */
function withoutLookalikes(members: GroupedOperation[]): GroupedOperation[] {
  const spelling = ({ operation }: GroupedOperation): string =>
    operation.path.replace(/\{[^}]*\}/g, '{}').replace(/\/$/, '')
  const items = members.filter(
    ({ idParameter, annotation }) => idParameter !== undefined && !annotation.action && !annotation.name,
  )
  const written = new Set(items.filter(({ operation }) => operation.method !== 'GET').map(spelling))
  const reader = items.find((member) => member.operation.method === 'GET' && written.has(spelling(member)))
  return members.filter(
    (member) =>
      !reader || !items.includes(member) || written.has(spelling(member)) || member.idParameter === reader.idParameter,
  )
}

export function groupOperations(api: Api): { groups: Group[]; warnings: Diagnostic[] } {
  const groups = new Map<string, Group>()
  const warnings: Diagnostic[] = []
  const textsOf = new Map<Group, string[]>()
  const annotated = api.operations.flatMap((operation) => {
    const annotation = readAnnotation(api, operation, warnings)
    return annotation ? { operation, annotation } : []
  })

  // Operations whose annotation has a `name` go last, so that they can join the group with that name.
  annotated.sort((a, b) => Number(Boolean(a.annotation.name)) - Number(Boolean(b.annotation.name)))
  for (const { operation, annotation } of annotated) {
    const segments = segmentsOf(operation.path.replace(/(?<=.)\/$/, ''))
    const isAboutOne = annotation.action !== undefined && annotation.action !== 'list' && annotation.action !== 'create'
    const idIndex = isAboutOne
      ? segments.findLastIndex(({ names }) => names.length > 0)
      : segments.findLastIndex((segment, index) => index === segments.length - 1 && textOf(segment) === '{}')
    const before = idIndex === -1 ? segments : segments.slice(0, idIndex)
    let texts = before.map(textOf)
    const name = annotation.name ?? texts.at(-1)
    if (!name || name.includes('{}')) continue
    const scope = before.flatMap((segment) => segment.names.slice(0, textOf(segment).split('{}').length - 1))
    if (annotation.name !== undefined) {
      const sameNamed = [...groups.values()].find(
        (group) =>
          fieldKey(group.name) === fieldKey(name) &&
          group.template.split('{}').length - 1 === scope.length &&
          (scope.length === 0 || annotation.link === undefined),
      )
      texts = (sameNamed && textsOf.get(sameNamed)) ?? [
        ...texts.slice(0, texts.findLastIndex((text) => text.includes('{}')) + 1),
        name,
      ]
    }
    const key = keyOf(texts) + (annotation.link ?? '')
    const group = getOrCreate(groups, key, () => ({ name, template: texts.join('/'), members: [] }))
    if (!textsOf.has(group)) textsOf.set(group, texts)
    group.members.push({ operation, annotation, scope, idParameter: segments[idIndex]?.names[0] })
  }

  for (const [group, texts] of textsOf) {
    group.members = withoutLookalikes(group.members)
    if (texts.at(-2) === '{}') group.parent = groups.get(keyOf(texts.slice(0, -2)))
    else if (texts.length > 1) group.enclosing = groups.get(keyOf(texts.slice(0, -1)))
  }
  return { groups: [...groups.values()], warnings }
}
