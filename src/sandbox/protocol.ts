/** What a pool and its runners send each other. Every step is met by exactly one outcome, in order. */

/** Starts a job, or carries it on with the answer to its question. */
export type Step = { job: number; task: unknown } | { job: number; answer: unknown }

export interface Batch {
  steps: Step[]
  /** Jobs that asked a question here and will get no answer. */
  abandoned: number[]
}

export type StepResult = { result: unknown } | { question: unknown } | { fault: string }

export type RunnerMessage = 'ready' | StepResult[]

/** A runner writes one byte to this pipe for each tick of processor time that it uses. */
export const CLOCK_DESCRIPTOR = 4
export const TICK_MS = 50
