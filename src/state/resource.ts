/** What the schemas of a group's operations say about its records. */
import { plainName, singular } from '../fake/words.js'
import type { Generator } from '../generator/generator.js'
import type { FieldLayout, Layout } from '../generator/layout.js'
import { fieldKey } from '../generator/makers/members.js'
import { syntaxOf } from '../openapi/media-types.js'
import type { Media, Operation, Parameter } from '../openapi/model.js'
import { usualResponse } from '../openapi/statuses.js'
import type { SchemaSource } from '../schema/schema.js'
import { outlineOf } from '../validation/coerce.js'
import type { Action, Group, Member } from './groups.js'

/** A schema in which a record appears, and where in it. */
export interface View extends Layout {
  source: SchemaSource
  isList: boolean
}

const USUAL_IDS = ['id', 'uuid', 'uid', 'slug', 'key', 'code', 'number', 'username', 'login', 'name']

const dataMedia = (content: readonly Media[] = []): Media | undefined =>
  content.find(({ type, schema }) => schema && syntaxOf(type) === 'json') ?? content.find(({ schema }) => schema)

export class Resource {
  readonly noun: string
  /** The detail and the list, whose fields together make a record. */
  readonly views: View[]
  readonly fields = new Map<string, FieldLayout>()
  readonly idField: string
  readonly idParameter?: Parameter
  private readonly actions = new Map<Operation, Action>()
  private readonly telltales: string[]

  constructor(
    readonly group: Group,
    private readonly generator: Generator,
  ) {
    this.noun = singular(plainName(group.name))
    const item = group.members.find(({ idParameter }) => idParameter !== undefined)
    this.idParameter = item?.operation.parameters.find(
      ({ name, in: location }) => location === 'path' && name === item.idParameter,
    )
    this.telltales = item?.idParameter === undefined ? [] : [fieldKey(item.idParameter)]
    for (const member of group.members) {
      const action = member.annotation.action ?? this.guessAction(member)
      if (action) this.actions.set(member.operation, action)
    }
    const viewsFor = (...actions: Action[]): View[] =>
      actions
        .flatMap((action) => this.operationsFor(action).slice(0, 1))
        .flatMap((operation) => this.responseView(operation) ?? [])
        .filter(({ fields }) => fields.size > 0)
    const read = viewsFor('read', 'list')
    this.views = read.length > 0 ? read : viewsFor('create', 'replace').slice(0, 1)
    for (const { fields } of this.views)
      for (const [name, field] of fields) if (!this.fields.has(name)) this.fields.set(name, field)
    this.idField =
      group.members.find(({ annotation }) => annotation.id)?.annotation.id ?? this.guessIdField(item?.idParameter)
  }

  actionOf(operation: Operation): Action | undefined {
    return this.actions.get(operation)
  }

  can(action: Action): boolean {
    return this.operationsFor(action).length > 0
  }

  /** Whether a client can come by an id. If not, every id must work, and the ordinary mock does that. */
  get isUsable(): boolean {
    if (this.group.members.some(({ annotation }) => annotation.action ?? annotation.id ?? annotation.name)) return true
    const hasItems = this.group.members.some(({ idParameter }) => idParameter !== undefined)
    return hasItems
      ? this.can('list') || this.can('create') || (this.can('replace') && this.can('read'))
      : this.can('list') && this.fields.has(this.idField)
  }

  viewOf(
    source: SchemaSource | undefined,
    isList: boolean,
    direction: 'request' | 'response' = 'response',
  ): View | undefined {
    // In a request, `{ address: {...} }` is a change of address rather than an envelope.
    const telltales =
      direction === 'request' ? [...this.telltales, ...[...this.fields.keys()].map(fieldKey)] : this.telltales
    const layout = source && this.generator.layout(source, direction, this.noun, isList ? 'list' : { telltales })
    return source && layout && { ...layout, source, isList }
  }

  responseView(operation: Operation, isList = this.actions.get(operation) === 'list'): View | undefined {
    return this.viewOf(dataMedia(usualResponse(operation)?.content)?.schema, isList)
  }

  private operationsFor(action: Action): Operation[] {
    return [...this.actions].filter(([, known]) => known === action).map(([operation]) => operation)
  }

  private guessAction({ operation, idParameter }: Member): Action | undefined {
    const { method } = operation
    const body = dataMedia(operation.body?.content)?.schema
    const takesRecord =
      !body ||
      outlineOf(this.generator.schemas.read(body)).types.size === 0 ||
      /json-patch/.test(operation.body?.content[0]?.type ?? '') ||
      this.viewOf(body, false, 'request') !== undefined
    if (idParameter === undefined) {
      if (method === 'GET') return this.responseView(operation, true) && 'list'
      if (method === 'POST') return takesRecord ? 'create' : undefined
      // The Petstore's `PUT /pet` names the record in its body.
      const namesRecord = body && this.viewOf(body, false)?.fields.has('id')
      return namesRecord && method === 'PUT' ? 'replace' : namesRecord && method === 'PATCH' ? 'update' : undefined
    }
    if (method === 'GET' || method === 'HEAD') return 'read'
    if (method === 'DELETE') return 'delete'
    return method === 'PATCH' || (takesRecord && method === 'POST')
      ? 'update'
      : takesRecord && method === 'PUT'
        ? 'replace'
        : undefined
  }

  private guessIdField(parameter = 'id'): string {
    const plain = plainName(parameter)
    const ending = USUAL_IDS.find((usual) => plain.endsWith(usual))
    const scalars = [...this.fields]
      .filter(([, { type }]) => type === 'string' || type === 'integer' || type === 'number')
      .map(([name]) => name)
    // A record with no id of its own keeps one that no answer shows, rather than use its name for an `{id}`.
    const others = ending === 'id' ? USUAL_IDS.slice(0, 3) : USUAL_IDS
    const candidates = [plain, ...(ending ? [ending, this.noun + ending] : []), 'id', `${this.noun}id`, ...others]
    return (
      candidates.map((candidate) => scalars.find((name) => plainName(name) === candidate)).find(Boolean) ?? parameter
    )
  }
}
