/** English, for the data that a locale lacks. */
import type { Faker } from '@faker-js/faker'
import { getOrCreate } from '../core/get-or-create.js'
import { Fake } from './fake.js'

const englishFakes = new WeakMap<Fake, Fake>()

/** The English faker that draws from the same randomness. */
export function englishFaker(fake: Fake): Faker {
  if (fake.locale === 'en') return fake.faker
  const english = getOrCreate(englishFakes, fake, () => new Fake('en', fake.random))
  english.now = fake.now
  return english.faker
}

/** Faker falls back by itself, except where a locale marks data as not applicable: there it throws. */
export function localOrEnglish<T>(fake: Fake, draw: (faker: Faker) => T): T {
  try {
    return draw(fake.faker)
  } catch {
    // Faker's errors have no codes. One that is not about the locale is thrown again by this call.
    return draw(englishFaker(fake))
  }
}
