/**
 * Works out the nodes of one document on demand, each once. A node that needs another yields it, and waits on a stack
 * of ours, so a chain of dependencies may be of any length.
 *
 * Generator functions stand at the top of their modules. One that is made for each node gets a prototype and a hidden
 * class of its own, which takes several times the time and memory.
 */
import type { Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import type { Run } from '../run.js'

export type Work<T = Json> = Generator<Node, T, Json>
export type Evaluate = (evaluation: Evaluation) => Work

interface Common {
  site: TemplateLocation
  parent?: Node
  evaluate: Evaluate
}

export type Node = Common &
  (
    | { kind: 'data'; value: Json }
    | { kind: 'array'; children: Node[] }
    | { kind: 'object'; children: Map<string, Node> }
    // `extras` is the object of the marker's other keys.
    | { kind: 'marker'; extras?: Node }
  )

export type Marker = Extract<Node, { kind: 'marker' }>

/** Ends the rehearsal of whatever needs the request, the clock or a plugin. */
class NotYetKnown extends Error {}
const NOT_YET_KNOWN = new NotYetKnown()

function nameOf({ site }: Node): string {
  const steps = site.keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
  return steps.join('').replace(/^\./, '') || 'the document'
}

function circular(cycle: Node[], start: Node): Error {
  const shown = cycle.length > 12 ? [...cycle.slice(0, 6), undefined, ...cycle.slice(-5)] : cycle
  const names = [...shown, start].map((node) => (node ? nameOf(node) : '...'))
  const { site } = cycle.find(({ kind }) => kind === 'marker') ?? start
  return site.error(`There is a circular dependency: ${names.join(' -> ')}.`, 'Give one of these a value of its own.')
}

function* need(node: Node): Work {
  return yield node
}

export class Evaluation {
  private readonly values = new Map<Node, Json>()
  private readonly unknowable = new Set<Node>()

  constructor(
    readonly run: Run,
    private readonly isRehearsal = false,
  ) {}

  /** To be called before reading anything that compiling cannot know. */
  needsRealRun(): void {
    if (this.isRehearsal) throw NOT_YET_KNOWN
  }

  valueOf(node: Node): Json {
    return this.finish(need(node))
  }

  /** Does the work for the sake of its errors. False when only a real run can finish it. */
  tryOut(work: () => unknown): boolean {
    try {
      work()
      return true
    } catch (error) {
      if (error !== NOT_YET_KNOWN) throw error
      return false
    }
  }

  finish(first: Work): Json {
    const stack: { node: Node; work: Work }[] = []
    const waiting = new Set<Node>()
    let value: Json = null
    try {
      for (;;) {
        const top = stack.at(-1)
        const step: IteratorResult<Node, Json> = (top?.work ?? first).next(value)
        if (step.done) {
          if (!top) return step.value
          this.values.set(top.node, (value = step.value))
          waiting.delete(top.node)
          stack.pop()
          continue
        }
        const node = step.value
        const known = this.values.get(node)
        value = known ?? null
        if (known !== undefined) continue
        if (this.unknowable.has(node)) throw NOT_YET_KNOWN
        if (waiting.has(node)) throw circular([...waiting].slice([...waiting].indexOf(node)), node)
        waiting.add(node)
        stack.push({ node, work: node.evaluate(this) })
      }
    } catch (error) {
      for (const node of waiting) this.unknowable.add(node)
      throw error
    }
  }
}

// eslint-disable-next-line require-yield
function* atOnce(make: (evaluation: Evaluation) => Json, evaluation: Evaluation): Work {
  return make(evaluation)
}

/** Work that needs no other node. */
export const immediately =
  (make: (evaluation: Evaluation) => Json): Evaluate =>
  (evaluation) =>
    atOnce(make, evaluation)
