/** The resources of an API, each worked out when a request first needs it. */
import type { Diagnostic } from '../core/diagnostic.js'
import { getOrCreate } from '../core/get-or-create.js'
import { plainName } from '../fake/words.js'
import type { Generator } from '../generator/generator.js'
import { fieldKey } from '../generator/makers/members.js'
import type { Api, Operation } from '../openapi/model.js'
import { outlineOf } from '../validation/coerce.js'
import { groupOperations, isTopLevel, type Action, type Group, type Member } from './groups.js'
import { heldId, Links, type Link } from './links.js'
import { Resource } from './resource.js'

export interface Binding extends Member {
  action: Action
  /** Where the records are kept. */
  resource: Resource
  /** The resource of the record that the path goes through, which must exist. */
  parent?: Resource
  /** Set when the path shows only those records of a wider resource that point at the parent. */
  link?: Link
}

export class Catalogue {
  readonly warnings: Diagnostic[]
  readonly links = new Links({
    topLevelNamed: (names) => this.topLevelNamed(names),
    linksByPath: (resource) => this.linksByPath(resource),
  })
  private readonly groups: Group[]
  private readonly members = new Map<Operation, [Group, Member]>()
  private readonly namesakes = new Map<string, Group[]>()
  private readonly resources = new Map<Group, Resource>()
  private readonly bindings = new Map<Operation, Binding | undefined>()

  constructor(
    api: Api,
    private readonly generator: Generator,
  ) {
    ;({ groups: this.groups, warnings: this.warnings } = groupOperations(api))
    for (const group of this.groups) {
      for (const member of group.members) this.members.set(member.operation, [group, member])
      getOrCreate(this.namesakes, fieldKey(group.name), () => []).push(group)
    }
  }

  /** The resources that lie under no record. */
  get topLevel(): Resource[] {
    return this.groups
      .filter(isTopLevel)
      .flatMap((group) => (this.holdsRecords(group) && !this.searched(group) ? this.resource(group) : []))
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
    const candidates = (this.namesakes.get(fieldKey(texts.at(-1) ?? '')) ?? []).filter(
      (group) => this.holdsRecords(group) && !this.wider(group),
    )
    const group = candidates.find(fits) ?? (texts.length === 1 ? candidates.find(isTopLevel) : undefined)
    return (
      group && [
        this.resource(group),
        group.template
          .split('/')
          .map((part, index) => (part.includes('{}') ? texts[index] : part))
          .join('/'),
      ]
    )
  }

  /** Undefined for an operation that the ordinary mock answers. */
  bindingOf(operation: Operation): Binding | undefined {
    if (!this.bindings.has(operation)) this.bindings.set(operation, this.bind(operation))
    return this.bindings.get(operation)
  }

  /** For an action such as `/orders/{id}/cancel`, its parameter and the resource whose record that names. */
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
      .filter((child) => this.resource(child).isUsable && !this.resource(child).isLone && !this.wider(child))
      .map(({ template }) => template.split('/').at(-1) ?? '')
  }

  private topLevelNamed(names: readonly string[]): Resource | undefined {
    const group = names
      .flatMap((name) => this.namesakes.get(name) ?? [])
      .find((candidate) => isTopLevel(candidate) && this.holdsRecords(candidate) && !this.resource(candidate).isLone)
    return group && this.resource(group)
  }

  private resource(group: Group): Resource {
    return getOrCreate(this.resources, group, () => new Resource(group, this.generator))
  }

  private holdsRecords(group: Group): boolean {
    return (
      this.resource(group).isUsable ||
      (isTopLevel(group) &&
        this.nestedNamesakes(group).some((nested) => this.resource(nested).isUsable && this.wider(nested)))
    )
  }

  private nestedNamesakes({ name }: Group): Group[] {
    return (this.namesakes.get(fieldKey(name)) ?? []).filter((group) => !isTopLevel(group))
  }

  private isSameThing(one: Resource, other: Resource): boolean {
    return one.views.some(({ named }) => named && other.views.some((view) => view.named === named))
  }

  /** `/pets/findByStatus` lists the records of `/pets`. */
  private searched(group: Group): Resource | undefined {
    const { beside, members } = group
    if (
      !beside ||
      this.resource(beside).isLone ||
      members.some(({ operation, idParameter }) => operation.method !== 'GET' || idParameter)
    )
      return undefined
    return this.resource(beside).isUsable && this.isSameThing(this.resource(group), this.resource(beside))
      ? this.resource(beside)
      : undefined
  }

  /** `/users/{id}/orders` shows a part of `/orders`. */
  private wider(group: Group): { resource: Resource; link: Link } | undefined {
    const top = this.namesakes.get(fieldKey(group.name))?.find(isTopLevel)
    if (!group.parent || !top || !this.resource(group.parent).isUsable) return undefined
    const [resource, target] = [this.resource(top), this.resource(group.parent)]
    if (resource.isLone || this.resource(group).isLone) return undefined
    const [own, theirs] = [this.resource(group), resource].map(
      ({ idParameters: [first] }) =>
        first?.schema && [...outlineOf(this.generator.schemas.read(first.schema)).types].join(),
    )
    // Records that are named in different ways are different records.
    if (own && theirs && own !== theirs) return undefined
    const { link, linksTo } = group.members.find(({ annotation }) => annotation.link)?.annotation ?? {}
    const field = link ?? [...resource.fields.keys()].find((name) => plainName(name) === `${target.noun}id`)
    if (field === undefined && !this.isSameThing(resource, this.resource(group))) return undefined
    const to = linksTo ?? (field !== undefined && link === undefined ? heldId(target) : target.idField)
    return { resource, link: this.links.between(field ?? `${target.noun}Id`, target, to) }
  }

  private bind(operation: Operation): Binding | undefined {
    const [group, member] = this.members.get(operation) ?? []
    const action = group && this.resource(group).actionOf(operation)
    if (!group || !member || !action) return undefined
    const wider = this.wider(group)
    const resource =
      wider?.resource ?? this.searched(group) ?? (this.holdsRecords(group) ? this.resource(group) : undefined)
    const above = group.parent && this.holdsRecords(group.parent) ? group.parent : undefined
    const owner = above && (this.wider(above)?.resource ?? this.resource(above))
    const parent = (wider ?? owner?.showsIds) ? owner : undefined
    return resource && { ...member, action, resource, parent, link: wider?.link }
  }

  private linksByPath({ group }: Resource): Link[] {
    const links = isTopLevel(group) ? this.nestedNamesakes(group).flatMap((each) => this.wider(each)?.link ?? []) : []
    return links.filter(({ target }) => isTopLevel(target.group))
  }
}
