import type { HttpRequest } from '../core/request.js'
import type { Operation } from '../openapi/model.js'
import type { CheckedRequest } from '../validation/check-request.js'
import type { Preferences } from './preferences.js'

/** A request whose operation is known. */
export interface RoutedRequest {
  request: HttpRequest
  operation: Operation
  pathValues: ReadonlyMap<string, string>
  checked: CheckedRequest
  preferences: Preferences
}
