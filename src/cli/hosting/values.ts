/** Reads the values of the flags that only hosting has. */
import { InvalidArgumentError } from 'commander'

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 }

export function positive(text: string): number {
  if (/^0*[1-9]\d{0,14}$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Give a whole number, 1 or more.')
}

/** In seconds; 0 for `never`. */
export function lifetime(text: string): number {
  const [, amount, unit] = /^(\d+)([smhdw])$/.exec(text) ?? []
  if (unit) return Number(amount) * SECONDS[unit as keyof typeof SECONDS]
  if (text === 'never') return 0
  throw new InvalidArgumentError('Give a time such as 90m, 12h or 7d, or "never".')
}

export function origin(text: string): string {
  const url = /^https?:\/\//.test(text) && URL.canParse(text) ? new URL(text) : undefined
  if (url?.pathname === '/') return url.origin
  throw new InvalidArgumentError('Give an http or https address with no path, such as https://mocks.example.com.')
}

export function projectPath(text: string): string {
  if (/^[a-z\d][\w.-]*\/[a-z\d][\w.-]*$/i.test(text)) return text
  throw new InvalidArgumentError('Give a workspace and a project, such as acme/shop, in letters, digits and "._-".')
}
