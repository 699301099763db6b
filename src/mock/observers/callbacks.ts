/** Sends an operation's callbacks after a success that the mock itself has made. */
import { callbackRequest } from '../callbacks/request.js'
import { sendCallback } from '../callbacks/send.js'
import { isData } from '../responder.js'
import type { Observer } from './observer.js'

export const callbacks: Observer = ({ request, reply }, { blueprint, options, closing }, context) => {
  if (!context?.operation.callbacks.length || blueprint.api.document.sealed) return
  const { operation, checked, answer, stub } = context
  // An upstream sends its own callbacks, and nothing has happened where a stub dictates the outcome.
  if (!answer || !isData(answer) || reply.status >= 400 || stub?.respond.status !== undefined) return
  const trigger = { request, values: checked.values, reply, replyValue: answer.value }
  const { callbackHosts: hosts, limits, onCallback } = options
  const delivery = { hosts, limits, schemas: blueprint.generator.schemas, signal: closing.signal }
  for (const callback of operation.callbacks) {
    const makeRequest = callbackRequest.bind(null, context, callback.operation, answer.value)
    void sendCallback(callback, trigger, makeRequest, delivery).then(onCallback)
  }
}
