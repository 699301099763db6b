/** The answer to a write repeats what was written, as far as the limits of a response let it. */
import { fromWholeOrStart } from '../generator/abridge.js'
import type { Wish } from '../generator/hint.js'
import type { Body } from './render/body.js'

/** `make` serialises too, since only the bytes tell whether the whole fits. */
export function withEcho(wish: Wish, make: (wish: Wish) => Body): Body {
  const [sent] = wish.values ?? []
  if (sent === undefined) return make(wish)
  return fromWholeOrStart(sent, (part, excess) => {
    if (!excess) return make(wish)
    const body = make({ ...wish, values: [part] })
    const message = `Response body has only the start of long lists and maps. ${excess.message}`
    body.violations.push({ location: ['body'], severity: 'Warning', code: 'abridged', message })
    return body
  })
}
