/** The resources of an API, each worked out when a request first needs it. */
import type { Diagnostic } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { plainName } from '../fake/words.js'
import type { Generator } from '../generator/generator.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Api, Operation } from '../openapi/model.js'
import { summariseSchema } from '../validation/coerce.js'
import { groupOperations, isTopLevel, type CrudAction, type Group, type GroupedOperation } from './groups.js'
import { referencedIdField, Links, type RecordLink } from './links.js'
import { Resource } from './resource.js'

export interface Binding extends GroupedOperation {
  action: CrudAction
  /** Where the records are kept. */
  resource: Resource
  /** The resource of the record that the path goes through, which must exist. */
  parent?: Resource
  /** Set when the path shows only those records of a wider resource that point at the parent. */
  link?: RecordLink
}

export class Catalogue {
  readonly warnings: Diagnostic[]
  readonly links: Links = new Links(this)
  private readonly groups: Group[]
  private readonly members = new Map<Operation, [Group, GroupedOperation]>()
  private readonly groupsByName = new Map<string, Group[]>()
  private readonly resources = new Map<Group, Resource>()
  private readonly bindings = new Map<Operation, Binding | undefined>()

  constructor(
    api: Api,
    private readonly generator: Generator,
  ) {
    ;({ groups: this.groups, warnings: this.warnings } = groupOperations(api))
    for (const group of this.groups) {
      for (const member of group.members) this.members.set(member.operation, [group, member])
      getOrCreate(this.groupsByName, fieldKey(group.name), () => []).push(group)
    }
  }

  /** The resources whose path has no parameter before the collection. */
  get topLevel(): Resource[] {
    return this.groups
      .filter(isTopLevel)
      .flatMap((group) => (this.holdsRecords(group) && !this.searchedResource(group) ? this.resource(group) : []))
  }

  /** The resource that a collection such as `pets` or `users/7/notes` belongs to, and the collection's proper name. */
  collection(name: string): [Resource, string] | undefined {
    const texts = name.replace(/^\/|\/$/g, '').split('/')
    const fits = ({ template }: Group): boolean => {
      const parts = template.split('/')
      return (
        parts.length === texts.length &&
        parts.every((part, index) => part.includes('{}') || fieldKey(part) === fieldKey(texts[index] ?? ''))
      )
    }
    const candidates = (this.groupsByName.get(fieldKey(texts.at(-1) ?? '')) ?? []).filter(
      (group) => this.holdsRecords(group) && !this.widerResource(group),
    )
    const group = candidates.find(fits) ?? (texts.length === 1 ? candidates.find(isTopLevel) : undefined)
    if (!group) return undefined
    const path = group.template.split('/').map((part, index) => (part.includes('{}') ? texts[index] : part))
    return [this.resource(group), path.join('/')]
  }

  /** Undefined for an operation that the stateless mock answers. */
  bindingOf(operation: Operation): Binding | undefined {
    if (!this.bindings.has(operation)) this.bindings.set(operation, this.bind(operation))
    return this.bindings.get(operation)
  }

  /** For an action such as `/orders/{id}/cancel`, the path parameter and the resource that it identifies a record of. */
  subjectOf(operation: Operation): [parameter: string, Resource] | undefined {
    const [{ parent } = {}, { scope: [name] = [] } = {}] = this.members.get(operation) ?? []
    const isNamed = name !== undefined && parent && isTopLevel(parent) && this.holdsRecords(parent)
    return isNamed ? [name, this.resource(parent)] : undefined
  }

  /** The names of the collections right under a resource's records that clients can add to. */
  writableUnder({ group }: Resource): string[] {
    const nested = this.groups.filter(
      ({ parent, members }) => parent === group && members.some(({ operation }) => operation.method === 'POST'),
    )
    return nested
      .filter(
        (child) => this.resource(child).isUsable && !this.resource(child).isSingleton && !this.widerResource(child),
      )
      .map(({ template }) => template.split('/').at(-1) ?? '')
  }

  /** The top-level collection with the first of these names that has one. */
  topLevelNamed(names: readonly string[]): Resource | undefined {
    const group = names
      .flatMap((name) => this.groupsByName.get(name) ?? [])
      .find((each) => isTopLevel(each) && this.holdsRecords(each) && !this.resource(each).isSingleton)
    return group && this.resource(group)
  }

  /** The links that nested paths imply: from orders to users, for `/users/{id}/orders`. */
  linksByPath({ group }: Resource): RecordLink[] {
    const links = isTopLevel(group)
      ? this.nestedGroupsNamed(group).flatMap((each) => this.widerResource(each)?.link ?? [])
      : []
    return links.filter(({ target }) => isTopLevel(target.group))
  }

  private resource(group: Group): Resource {
    return getOrCreate(this.resources, group, () => new Resource(group, this.generator))
  }

  private holdsRecords(group: Group): boolean {
    return (
      this.resource(group).isUsable ||
      (isTopLevel(group) &&
        this.nestedGroupsNamed(group).some((nested) => this.resource(nested).isUsable && this.widerResource(nested)))
    )
  }

  private nestedGroupsNamed({ name }: Group): Group[] {
    return (this.groupsByName.get(fieldKey(name)) ?? []).filter((group) => !isTopLevel(group))
  }

  private shareNamedSchema(one: Resource, other: Resource): boolean {
    return one.views.some(({ named }) => named && other.views.some((view) => view.named === named))
  }

  /** The resource that a search lists: `/pets`, for `/pets/findByStatus`. */
  private searchedResource(group: Group): Resource | undefined {
    const { enclosing, members } = group
    const outer = enclosing && this.resource(enclosing)
    if (!outer || outer.isSingleton || !outer.isUsable) return undefined
    const onlyLists = members.every(({ operation, idParameter }) => operation.method === 'GET' && !idParameter)
    return onlyLists && this.shareNamedSchema(this.resource(group), outer) ? outer : undefined
  }

  /** The resource that a nested path shows a part of: `/orders`, for `/users/{id}/orders`. */
  private widerResource(group: Group): { resource: Resource; link: RecordLink } | undefined {
    const top = this.groupsByName.get(fieldKey(group.name))?.find(isTopLevel)
    if (!group.parent || !top || !this.resource(group.parent).isUsable) return undefined
    const [resource, target] = [this.resource(top), this.resource(group.parent)]
    if (resource.isSingleton || this.resource(group).isSingleton) return undefined
    const [own, theirs] = [this.resource(group), resource].map(
      ({ idParameters: [first] }) =>
        first?.schema && [...summariseSchema(this.generator.schemas.read(first.schema)).types].join(),
    )
    // Two paths whose ids have different types hold different records.
    if (own && theirs && own !== theirs) return undefined
    const { link, linksTo } = group.members.find(({ annotation }) => annotation.link)?.annotation ?? {}
    const field = link ?? [...resource.fields.keys()].find((name) => plainName(name) === `${target.noun}id`)
    if (field === undefined && !this.shareNamedSchema(resource, this.resource(group))) return undefined
    const to = linksTo ?? (field !== undefined && link === undefined ? referencedIdField(target) : target.idField)
    return { resource, link: this.links.between(field ?? `${target.noun}Id`, target, to) }
  }

  private bind(operation: Operation): Binding | undefined {
    const [group, member] = this.members.get(operation) ?? []
    const action = group && this.resource(group).actionOf(operation)
    if (!group || !member || !action) return undefined
    const wider = this.widerResource(group)
    const resource =
      wider?.resource ?? this.searchedResource(group) ?? (this.holdsRecords(group) ? this.resource(group) : undefined)
    const above = group.parent && this.holdsRecords(group.parent) ? group.parent : undefined
    const owner = above && (this.widerResource(above)?.resource ?? this.resource(above))
    const parent = (wider ?? owner?.showsIds) ? owner : undefined
    return resource && { ...member, action, resource, parent, link: wider?.link }
  }
}
