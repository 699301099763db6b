/** Everything that made-up values are drawn from. Each generator has its own, so nothing is shared. */
import type { Faker } from '@faker-js/faker'
import { onDemand } from '../core/on-demand.js'
import { createFaker } from './locales.js'
import { Random } from './random.js'

/** The "now" of repeatable output. */
export const REPEATABLE_NOW = Date.UTC(2026, 0, 1)
export const DAY = 86_400_000

export type Chance = Record<string, (...args: unknown[]) => unknown>
type ChanceClass = new (random: () => number) => Chance

export const chanceClass = onDemand<ChanceClass>('chance')

export class Fake {
  /** Milliseconds since 1970 that past and future are counted from. */
  now = REPEATABLE_NOW

  private loadedFaker?: Faker
  private loadedChance?: Chance

  /** `locale` is a name from `findLocale`. */
  constructor(
    readonly locale = 'en',
    readonly random = new Random(),
  ) {}

  get faker(): Faker {
    if (!this.loadedFaker) {
      this.loadedFaker = createFaker(this.locale, () => this.random.next())
      this.loadedFaker.setDefaultRefDate(() => new Date(this.now))
    }
    return this.loadedFaker
  }

  get chance(): Chance {
    return (this.loadedChance ??= this.createChance())
  }

  /** Chance reads the machine's clock in a few methods; these are given ours, so that a seed keeps its meaning. */
  private createChance(): Chance {
    const chance = new (chanceClass())(() => this.random.next())
    const { year, birthday } = chance
    const thisYear = (): number => new Date(this.now).getUTCFullYear()
    chance.year = (options) => year?.call(chance, { min: thisYear(), ...(options as object) })
    chance.exp_year = () => String(thisYear() + this.random.int(1, 10))
    chance.exp_month = () => String(this.random.int(1, 12)).padStart(2, '0')
    chance.timestamp = () => this.random.int(1, Math.floor(this.now / 1000))
    chance.birthday = (options) =>
      birthday?.call(chance, { year: thisYear() - Number(chance.age?.(options)), ...(options as object) })
    return chance
  }
}
