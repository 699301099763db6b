/** One session's stubs in memory. */
import { weightOf } from '../../documents/heap.js'
import type { Json } from '../../documents/json.js'
import type { StoredStub } from '../stubs.js'
import type { StubStore } from './session.js'

export class MemoryStubs implements StubStore {
  current: StoredStub[] = []
  private readonly weights = new Map<string, number>()

  /** `reserve` is told what a stub adds, and may refuse it. */
  constructor(private readonly reserve: (weight: number) => void) {}

  /** Bytes of heap. */
  get weight(): number {
    return [...this.weights.values()].reduce((sum, weight) => sum + weight, 0)
  }

  add(stub: StoredStub): Promise<void> {
    const weight = weightOf(stub as unknown as Json)
    this.reserve(weight)
    this.weights.set(stub.id, weight)
    this.current = [...this.current, stub]
    return Promise.resolve()
  }

  use(id: string): Promise<boolean> {
    const stub = this.current.find((candidate) => candidate.id === id)
    if (stub?.times === undefined || stub.times > 1) {
      this.current = this.current.map((other) =>
        other === stub && other.times ? { ...other, times: other.times - 1 } : other,
      )
      return Promise.resolve(stub !== undefined)
    }
    return this.remove(id)
  }

  remove(id: string): Promise<boolean> {
    this.current = this.current.filter((stub) => stub.id !== id)
    return Promise.resolve(this.weights.delete(id))
  }

  clear(): Promise<void> {
    this.current = []
    this.weights.clear()
    return Promise.resolve()
  }
}
