/** What a plugin's callbacks draw from. */
import type { Faker } from '@faker-js/faker'
import type { Fake } from './fake.js'
import type { Random } from './random.js'

/** A value that is made from these alone repeats under a seed. */
export interface Tools {
  random: Random
  faker: Faker
  now: Date
}

class LazyTools implements Tools {
  /** `faker` is an own property, so that a spread keeps it. One shared getter is many times faster than one each. */
  static readonly #faker: PropertyDescriptor = {
    enumerable: true,
    get(this: LazyTools): Faker {
      return this.#fake.faker
    },
  }

  readonly #fake: Fake
  readonly random: Random
  readonly now: Date
  declare readonly faker: Faker

  constructor(fake: Fake) {
    this.#fake = fake
    this.random = fake.random
    this.now = new Date(fake.now)
    Object.defineProperty(this, 'faker', LazyTools.#faker)
  }
}

export const toolsOf = (fake: Fake): Tools => new LazyTools(fake)
