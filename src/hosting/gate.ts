/** Lets a few through at a time, in the order that they came. */
export class Gate {
  private readonly waiting: (() => void)[] = []
  private inside = 0

  constructor(private readonly places: number) {}

  get isIdle(): boolean {
    return this.inside === 0
  }

  get queueLength(): number {
    return this.waiting.length
  }

  async enter(): Promise<void> {
    if (this.inside < this.places) this.inside++
    else await new Promise<void>((admit) => this.waiting.push(admit))
  }

  leave(): void {
    const admit = this.waiting.shift()
    if (admit) admit()
    else this.inside--
  }

  async pass<T>(work: () => Promise<T>): Promise<T> {
    await this.enter()
    try {
      return await work()
    } finally {
      this.leave()
    }
  }
}
