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

export function toolsOf(fake: Fake): Tools {
  return {
    random: fake.random,
    now: new Date(fake.now),
    get faker() {
      return fake.faker
    },
  }
}
