/** The library's public face. */
export { SpecimenError, type Diagnostic } from './core/diagnostic.js'
export type { Json } from './core/json.js'
export type { Sender } from './generator/output/senders.js'
export type { Extensions as Plugin } from './generator/reading.js'
export { createMock, type CreateMockOptions, type RunningMock } from './library/create-mock.js'
export { createGenerator, generate, type DataGenerator, type GenerateOptions } from './library/generate.js'
export type { JournalEntry } from './mock/sessions/journal.js'
export type { Stub } from './mock/stubs.js'
