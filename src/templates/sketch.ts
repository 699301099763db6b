/**
 * A quick pass over a large document, which tells whether it fits. Counts and choices are drawn for real, but of the
 * values that are slow to make only a sample is, and each of those stands in for the next few at its place.
 */
import { getOrCreate } from '../core/get-or-create.js'
import type { Json } from '../core/json.js'
import { jsonSize, valuesIn, type Amount } from '../core/size.js'
import { STANDARD_ERRORS } from '../documents/forecast.js'
import { Random } from '../fake/random.js'

/** The most bytes that one sampled value may stand for, so that no outlier weighs much. */
const MOST_BYTES_A_SAMPLE = 300_000
/** About a quarter of a second's work, in slow values. A long text counts as several. */
const [QUICK_WORK, CHARACTERS_A_VALUE] = [60_000, 200]
const [LEAST_DOUBT, MOST_DOUBT] = [0.005, 0.5]
/** A sample that is less sure than this has met an outlier, which is no reason to refuse a much smaller document. */
const WIDEST_MARGIN = 0.05

/** The sketch cannot tell what the document would do, and gives way to it. */
export class SketchEnded extends Error {}

interface Sample extends Amount {
  value: Json
  /** How many values it stands in for, and how many of those are still to come. */
  gap: number
  left: number
  /** How many values its place has been asked for. */
  asked: number
}

const noSample = (): Sample => ({ value: null, values: 1, size: 0, gap: 0, left: 0, asked: 0 })

export class Sketch {
  /** The last to stand in, whose amount is known without measuring it again. */
  latest?: Amount & { value: Json }

  private readonly samples = new Map<object, Sample>()
  private readonly gaps = new Random(0)
  private asked = 0
  private comparisons = 0
  private size = 0
  private variance = 0
  private varianceOfValues = 0
  /** The bytes that the newest samples stand for, which no later one has yet borne out. */
  private unconfirmed = 0

  /** The share by which its size may be too high. Its number of values is exact, unless lists stand in. */
  get doubt(): number {
    const bytes = this.unconfirmed + STANDARD_ERRORS * Math.sqrt(this.variance)
    return Math.min(MOST_DOUBT, LEAST_DOUBT + bytes / (this.size || 1))
  }

  /** The amount to judge by: the most that it may be, unless the document is soon made and can speak for itself. */
  judged({ values, size }: Amount): Amount {
    if (this.asked + this.size / CHARACTERS_A_VALUE < QUICK_WORK) return { values, size: size * (1 - this.doubt) }
    const most = (amount: number, variance: number): number =>
      amount + Math.min(STANDARD_ERRORS * Math.sqrt(variance), WIDEST_MARGIN * amount)
    return { values: most(values, this.varianceOfValues), size: most(size, this.variance) }
  }

  get isHurried(): boolean {
    return this.comparisons > QUICK_WORK
  }

  hurry(): void {
    this.comparisons = Infinity
  }

  countComparison(value?: Json): void {
    this.comparisons += 1 + (typeof value === 'string' ? value.length / CHARACTERS_A_VALUE : 0)
  }

  /** Undefined when it is time for another sample. */
  standIn(place: object): Json | undefined {
    const sample = getOrCreate(this.samples, place, noSample)
    this.asked++
    sample.asked++
    if (sample.left === 0) return undefined
    sample.left--
    this.size += sample.size
    this.latest = sample
    return sample.value
  }

  sample(place: object, value: Json): Json {
    const sample = getOrCreate(this.samples, place, noSample)
    if (typeof value === 'string' && value.length > MOST_BYTES_A_SAMPLE) return value
    const [values, size] = [valuesIn(value), jsonSize(value)]
    // Gaps widen as the samples grow many. They are drawn, so that they cannot keep step with a cycle in the template.
    const widest = Math.min(sample.asked / 8, Math.sqrt(this.asked), MOST_BYTES_A_SAMPLE / size)
    const gap = this.gaps.int(0, Math.floor(widest))
    this.size += size
    this.variance += (sample.gap * (size - sample.size)) ** 2 / 2
    this.varianceOfValues += (sample.gap * (values - sample.values)) ** 2 / 2
    this.unconfirmed += gap * size - sample.gap * sample.size
    Object.assign(sample, { value, values, size, gap, left: gap })
    return value
  }
}
