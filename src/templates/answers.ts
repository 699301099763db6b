/** What plugins have answered, for the passes that come to the same calls again. */
import type { Json } from '../documents/json.js'
import type { Random } from '../fake/random.js'
import type { Compilation } from './site.js'

interface Answer {
  value: Json
  /** The stream as the plugin left it. */
  stream: Random
}

export class Answers {
  private readonly given: Answer[] = []
  private next = 0

  constructor(private readonly random: Compilation['random']) {}

  record(value: Json): Json {
    this.next = this.given.push({ value, stream: this.random.stream.copy() })
    return value
  }

  rewound(): this {
    this.next = 0
    return this
  }

  /** Undefined when there are no more. */
  replay(): Json | undefined {
    const answer = this.given[this.next]
    if (!answer) return undefined
    this.next++
    this.random.stream.goTo(answer.stream)
    return answer.value
  }
}
