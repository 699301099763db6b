/** What a plugin has answered, for a later pass that comes to the same calls again and must not make them twice. */
import type { Random } from './random.js'

export class Answers<T> {
  /** Each with the randomness as the plugin left it. */
  private readonly given: { value: T; random: Random }[] = []
  private next = 0

  record(value: T, random: Random): T {
    this.next = this.given.push({ value, random: random.copy() })
    return value
  }

  rewound(): this {
    this.next = 0
    return this
  }

  /** The next answer, with `random` moved on as it was then. When there are no more, what `otherwise` gives. */
  replay(random: Random, otherwise: () => T): T {
    const answer = this.given[this.next]
    if (!answer) return otherwise()
    this.next++
    random.goTo(answer.random)
    return answer.value
  }
}
