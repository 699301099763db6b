/** What `createMock` and the Fastify plugin share: from their options to mocks that are ready to answer. */
import type { MockSet, MockSetOptions } from '../app/mock-set.js'
import { toSource } from '../config/source.js'
import type { CommonOptions, DocumentInput, LibraryOptions, ReadOptions } from './options.js'

export interface CreateMockOptions extends CommonOptions, Omit<LibraryOptions, 'data' | 'delay'> {
  /** By default a free one. */
  port?: number
  /** False opens no port. `mock.fetch` answers all the same. */
  listen?: boolean
  /** The starting records, as data or a template. It implies `stateful`. */
  data?: string | URL | object
  /** Keeps the records across restarts. It implies `stateful`. */
  stateFile?: string
  /** The share of requests, from 0 to 1, that get one of their documented errors. */
  errorRate?: number
  /** False removes the control routes. The methods of the mock still work. */
  control?: boolean
  /** Milliseconds, or the least and the most. */
  delay?: number | [number, number] | `${number}-${number}`
}

export async function openMocks(
  document: DocumentInput,
  options: ReadOptions & Pick<MockSetOptions, 'isLocalOnly' | 'onError'>,
): Promise<MockSet> {
  // Those who only generate data do not pay for loading a mock.
  const { MockSet } = await import('../app/mock-set.js')
  return MockSet.open([toSource(document)], { ...options, watch: false })
}
