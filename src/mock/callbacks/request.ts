/** What a callback sends: its required parameters, and its body. */
import type { Json } from '../../core/json.js'
import type { Operation } from '../../openapi/model.js'
import { encodePairs } from '../../validation/encode-styles.js'
import type { RoutedRequest } from '../call.js'
import type { Composer } from '../composer.js'
import { encodeHeader, isClientsOwn } from '../render/headers.js'
import type { CallbackRequest } from './send.js'

export async function callbackRequest(
  composer: Composer,
  call: RoutedRequest,
  { method, parameters, body }: Operation,
  replyValue: Json | undefined,
): Promise<CallbackRequest> {
  const request: CallbackRequest = { query: [], headers: {} }
  for (const parameter of parameters.filter(({ required }) => required)) {
    const value = composer.data.parameterValue(call, parameter)
    if (parameter.in === 'query') request.query.push(...encodePairs(parameter.name, parameter, value))
    else if (parameter.in === 'header' && !isClientsOwn(parameter))
      request.headers[parameter.name.toLowerCase()] = encodeHeader(parameter, value)
  }
  const [media] = method === 'GET' || method === 'HEAD' ? [] : (body?.content ?? [])
  if (!media) return request
  const content = await composer.callbackBody(call, media, replyValue)
  return { ...request, headers: { ...request.headers, 'content-type': content.type }, body: content.body }
}
