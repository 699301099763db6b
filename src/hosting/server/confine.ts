/** Hosted mocks share an origin with the console and with each other, so what one sends must not act on that origin. */
import type { Reply } from '../../core/reply.js'

const FOR_THE_ORIGIN = [
  'set-cookie2?',
  'set-login',
  'clear-site-data',
  'service-worker-allowed',
  'strict-transport-security',
  'public-key-pins.*',
  'alt-svc',
  '(accept|critical)-ch',
  'origin-(trial|agent-cluster)',
  'content-security-policy.*',
  'nel',
  'report-to',
  'reporting-endpoints',
  'refresh',
]
/** For these headers, a proxy in front would send one of its own files, or fetch an address. */
const FOR_A_PROXY = ['x-accel-.*', 'x-(lighttpd-)?send-?file2?', 'x-reproxy-.*']
const WITHHELD = new RegExp(`^(${[...FOR_THE_ORIGIN, ...FOR_A_PROXY].join('|')})$`, 'i')
/** Headers past this many bytes are dropped, since clients and proxies would refuse the reply. */
const HEADERS_SIZE = 32 * 1024

export function confine(headers: Reply['headers']): Reply['headers'] {
  const kept: Reply['headers'] = {}
  let room = HEADERS_SIZE
  for (const [name, value] of Object.entries(headers)) {
    const size = name.length + String(value).length
    if (size > room || WITHHELD.test(name)) continue
    kept[name] = value
    room -= size
  }
  kept['content-security-policy'] = 'sandbox'
  kept['x-content-type-options'] = 'nosniff'
  return kept
}
