/**
 * Works out the nodes of one document on demand, each once. A node that needs another yields it, and waits on a stack
 * of ours, so a chain of dependencies may be of any length.
 *
 * Generator functions are declared at module level. One that is made for each node gets a prototype and a hidden
 * class of its own, which takes several times the time and memory.
 */
import type { Json } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import type { TemplateRun } from '../run.js'

export type Coroutine<T = Json> = Generator<EvalNode, T, Json>
export type Evaluate = (evaluation: Evaluation) => Coroutine

interface Common {
  location: TemplateLocation
  parent?: EvalNode
  evaluate: Evaluate
}

export type EvalNode = Common &
  (
    | { kind: 'data'; value: Json }
    | { kind: 'container'; children: EvalNode[] | Record<string, EvalNode> }
    // `extras` is the object of the marker's other keys.
    | { kind: 'marker'; extras?: EvalNode }
  )

export type Marker = Extract<EvalNode, { kind: 'marker' }>

/** Ends the dry run of a node that needs the request, the clock or a plugin. */
class NotYetKnown extends Error {}
const NOT_YET_KNOWN = new NotYetKnown()

function nameOf({ location }: EvalNode): string {
  const steps = location.keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
  return steps.join('').replace(/^\./, '') || 'the document'
}

function circular(cycle: EvalNode[], start: EvalNode): Error {
  const shown = cycle.length > 12 ? [...cycle.slice(0, 6), undefined, ...cycle.slice(-5)] : cycle
  const names = [...shown, start].map((node) => (node ? nameOf(node) : '...'))
  const { location } = cycle.find(({ kind }) => kind === 'marker') ?? start
  return location.error(
    `There is a circular dependency: ${names.join(' -> ')}.`,
    'Give one of these a value of its own.',
  )
}

function* need(node: EvalNode): Coroutine {
  return yield node
}

export class Evaluation {
  private readonly values = new Map<EvalNode, Json>()
  private readonly deferred = new Set<EvalNode>()

  constructor(
    readonly run: TemplateRun,
    private readonly isDryRun = false,
  ) {}

  /** Stops a dry run. Call it before reading anything that compiling cannot know. */
  needsRealRun(): void {
    if (this.isDryRun) throw NOT_YET_KNOWN
  }

  valueOf(node: EvalNode): Json {
    return this.finish(need(node))
  }

  /** Runs `work` to find its errors. Gives false when only a real run can finish it. */
  attempt(work: () => unknown): boolean {
    try {
      work()
      return true
    } catch (error) {
      if (error !== NOT_YET_KNOWN) throw error
      return false
    }
  }

  finish(first: Coroutine): Json {
    const stack: { node: EvalNode; work: Coroutine }[] = []
    const waiting = new Set<EvalNode>()
    let value: Json = null
    try {
      for (;;) {
        const top = stack.at(-1)
        const step: IteratorResult<EvalNode, Json> = (top?.work ?? first).next(value)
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
        if (this.deferred.has(node)) throw NOT_YET_KNOWN
        if (waiting.has(node)) throw circular([...waiting].slice([...waiting].indexOf(node)), node)
        waiting.add(node)
        stack.push({ node, work: node.evaluate(this) })
      }
    } catch (error) {
      for (const node of waiting) this.deferred.add(node)
      throw error
    }
  }
}

// eslint-disable-next-line require-yield
function* atOnce(make: (evaluation: Evaluation) => Json, evaluation: Evaluation): Coroutine {
  return make(evaluation)
}

/** Wraps a function that needs no other node as a coroutine. */
export const immediately =
  (make: (evaluation: Evaluation) => Json): Evaluate =>
  (evaluation) =>
    atOnce(make, evaluation)
