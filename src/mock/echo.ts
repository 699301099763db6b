/** The answer to a write repeats what was written, as far as the limits of a response let it. */
import { abridgeIfTooLarge } from '../generator/abridge.js'
import type { Hint } from '../generator/hint.js'
import type { Body } from './render/body.js'

/** `make` serialises too, since only the bytes tell whether the whole fits. */
export function withEcho(hint: Hint, make: (hint: Hint) => Body): Body {
  const [sent] = hint.values ?? []
  if (sent === undefined) return make(hint)
  return abridgeIfTooLarge(sent, (part, excess) => {
    if (!excess) return make(hint)
    const body = make({ ...hint, values: [part] })
    const message = `Response body has only the start of long lists and maps. ${excess.message}`
    body.violations.push({ location: ['body'], severity: 'Warning', code: 'abridged', message })
    return body
  })
}
