/** A request as one line for a POSIX shell. It imports nothing, so that a web page can use it too. */

export interface CurlRequest {
  method: string
  url: string
  headers?: Readonly<Record<string, string>>
  body?: string | Uint8Array
}

/** One word that a shell reads back as this very text. */
export const shellQuote = (text: string): string =>
  /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`

/** Undefined for bytes that an argument on one line cannot hold. */
function plainText(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
  return /[\p{Cc}\uFFFD]/u.test(text) ? undefined : text
}

const NAMED_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\\': '\\\\', '%': '%%' }

function printfFormat(bytes: Uint8Array): string {
  return Array.from(bytes, (byte, index) => {
    const character = String.fromCharCode(byte)
    // A dash at the start would be read as an option.
    const isPlain = byte >= 0x20 && byte < 0x7f && !(index === 0 && character === '-')
    return NAMED_ESCAPES[character] ?? (isPlain ? character : `\\${byte.toString(8).padStart(3, '0')}`)
  }).join('')
}

export function curlCommand({ method, url, headers = {}, body = '' }: CurlRequest): string {
  const bytes = typeof body === 'string' ? new TextEncoder().encode(body) : body
  const hasBody = bytes.length > 0
  const text = plainText(bytes)
  const words = ['curl']
  if (method === 'HEAD') words.push('--head')
  else if (method !== 'GET' || hasBody) words.push('-X', method)
  if (/[[\]{}]/.test(url)) words.push('--globoff')
  if (/\/\.\.?([/?]|$)/.test(url)) words.push('--path-as-is')
  words.push(url)
  // To curl, "name:" removes a header and "name;" sends it empty.
  for (const [name, value] of Object.entries(headers)) words.push('-H', value === '' ? `${name};` : `${name}: ${value}`)
  if (hasBody && !Object.keys(headers).some((name) => /^content-type$/i.test(name))) words.push('-H', 'content-type:')
  if (hasBody) words.push(...(text === undefined ? ['--data-binary', '@-'] : ['--data-raw', text]))
  const command = words.map(shellQuote).join(' ')
  return text === undefined ? `printf ${shellQuote(printfFormat(bytes))} | ${command}` : command
}
