/** Writes each exchange into its session's journal, which also counts it for coverage. */
import type { Observer } from './observer.js'

export const journal: Observer = (exchange, { sessions }) => sessions.record(exchange)
