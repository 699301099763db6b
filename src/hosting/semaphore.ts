/** Lets a few tasks run at a time, in the order that they came. */
export class Semaphore {
  private readonly waiting: (() => void)[] = []
  private inside = 0

  constructor(private readonly places: number) {}

  get isIdle(): boolean {
    return this.inside === 0
  }

  get queueLength(): number {
    return this.waiting.length
  }

  async acquire(): Promise<void> {
    if (this.inside < this.places) this.inside++
    else await new Promise<void>((admit) => this.waiting.push(admit))
  }

  release(): void {
    const admit = this.waiting.shift()
    if (admit) admit()
    else this.inside--
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    await this.acquire()
    try {
      return await work()
    } finally {
      this.release()
    }
  }
}
