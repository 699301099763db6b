import type { Overview } from '../../app/control/shapes.js'
import type { Client } from '../api/client.js'

/** What each view of one mock is given. */
export interface MockView {
  client: Client
  overview: Overview
  params: URLSearchParams
  /** A link to one of this mock's views. */
  href: (view: string, params?: Record<string, string>) => string
  /** What a private mock takes in `Specimen-Key`. */
  mockKey?: string
  /** False under a host's read token, which cannot change stubs, records or the journal. */
  mayWrite: boolean
}
