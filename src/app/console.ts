/** Serves the console's page and its assets. They hold no data, so they need no token and any site may link to them. */
import { readdir, readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import type { Limits } from '../core/limits.js'
import { packageFile } from '../core/package-file.js'
import { problemReply, type Reply } from '../core/reply.js'
import { headerValue, mountPathOf, type HttpRequest } from '../core/request.js'
import type { Mock } from '../mock/mock.js'
import { CONTROL_ROOT } from './control/routes.js'
import type { ConsolePlace } from './control/types.js'
import { noOrigin, plainEndpoint, type Endpoint, type RequestHead } from './endpoint.js'

export const CONSOLE_PATH = `${CONTROL_ROOT}/`
const ASSETS_PATH = `${CONSOLE_PATH}assets/`
const BUILT = packageFile('dist/console/')

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  // An image that a mock answers with is shown from a data: URL.
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ')

const PROTECTIONS = {
  'content-security-policy': POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
}

interface Built {
  page: string
  /** By file name. A request only ever picks among these, and never names a path on the disk. */
  assets: Map<string, Buffer>
}

let built: Promise<Built> | undefined

async function readBuilt(): Promise<Built> {
  const folder = new URL('assets/', BUILT)
  const assets = new Map<string, Buffer>()
  for (const name of await readdir(folder)) assets.set(name, await readFile(new URL(name, folder)))
  return { page: await readFile(new URL('index.html', BUILT), 'utf8'), assets }
}

function fileReply(body: Buffer, type: string, caching: string): Reply {
  const headers = { ...PROTECTIONS, 'content-type': type, 'cache-control': caching }
  return { status: 200, headers, body, source: 'none' }
}

async function pageReply(place: ConsolePlace): Promise<Reply> {
  const { page } = await (built ??= readBuilt())
  const placed = page.replace('data-place=""', `data-place="${place}"`)
  return fileReply(Buffer.from(placed), 'text/html; charset=utf-8', 'no-cache')
}

async function assetReply(name: string): Promise<Reply> {
  const body = (await (built ??= readBuilt())).assets.get(name)
  if (!body) return problemReply('NOT_FOUND', 'The console has no such file. Reload the page.')
  // Each name holds a hash of its content.
  return fileReply(body, TYPES[extname(name)] ?? 'application/octet-stream', 'max-age=31536000, immutable')
}

const redirect = (request: HttpRequest): Reply => ({
  status: 302,
  headers: { location: mountPathOf(request) + CONSOLE_PATH, 'cache-control': 'no-store' },
  source: 'none',
})

const isRead = ({ method }: RequestHead): boolean => method === 'GET' || method === 'HEAD'

/** Undefined when the request is not for the page or one of its assets. */
export function consoleEndpoint(
  head: RequestHead,
  root: string,
  place: ConsolePlace,
  limits: Limits,
): Endpoint | undefined {
  if (!isRead(head)) return undefined
  const path = head.path.slice(root.length)
  if (path === CONTROL_ROOT) return plainEndpoint(root, limits, noOrigin, redirect)
  if (path === CONSOLE_PATH) return plainEndpoint(root, limits, noOrigin, () => pageReply(place))
  if (path.startsWith(ASSETS_PATH))
    return plainEndpoint(root, limits, noOrigin, () => assetReply(path.slice(ASSETS_PATH.length)))
  return undefined
}

/**
 * Sends a browser that opens the root to the console, and keeps its search for an icon out of the journal.
 * Undefined for any other request, and where an operation of the mock claims the path.
 */
export function browserEndpoint(head: RequestHead, root: string, limits: Limits, mock?: Mock): Endpoint | undefined {
  const path = head.path.slice(root.length) || '/'
  if ((path !== '/' && path !== '/favicon.ico') || !isRead(head)) return undefined
  if (mock?.blueprint.router.match(path).some(({ operation }) => operation.method === 'GET')) return undefined
  const accept = headerValue(head.headers, 'accept') ?? ''
  if (path === '/') return accept.includes('text/html') ? plainEndpoint(root, limits, noOrigin, redirect) : undefined
  return accept.startsWith('image/')
    ? plainEndpoint(root, limits, noOrigin, () => ({ status: 204, headers: {}, source: 'none' }))
    : undefined
}
