/** Reads the values of flags. Each failure says what would be right. */
import bytes from 'bytes'
import { InvalidArgumentError } from 'commander'
import { didYouMean, SpecimenError } from '../core/diagnostic.js'
import { DEFAULT_LIMITS, limitFlagName, type Limits } from '../core/limits.js'

/** For flags that are each right, but wrong together. */
export const usageError = (cause: string, remedy: string): SpecimenError =>
  new SpecimenError({ code: 'invalid-option', cause, remedy })

function refuse(remedy: string): never {
  throw new InvalidArgumentError(remedy)
}

export function wholeNumber(text: string): number {
  return /^\d+$/.test(text) && Number.isSafeInteger(Number(text))
    ? Number(text)
    : refuse('Give a whole number, 0 or more.')
}

export function port(text: string): number {
  return /^\d+$/.test(text) && Number(text) <= 65_535
    ? Number(text)
    : refuse('Give a port from 0 to 65535; 0 takes a free one.')
}

/** `0.25` or `25%`. */
export function share(text: string): number {
  const value = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text)
  return text.trim() !== '' && value >= 0 && value <= 1
    ? value
    : refuse('Give a share from 0 to 1, or a percentage such as 25%.')
}

/** In bytes. */
export function size(text: string): number {
  return (/^\d+(\.\d+)?\s*([kmg]?b)?$/i.test(text) && bytes.parse(text)) || refuse('Give a size such as 100MB.')
}

/** `250`, `250ms` or `1.5s`. */
export function milliseconds(text: string): number {
  const [, amount, unit] =
    /^(\d+(?:\.\d+)?)(ms|s)?$/.exec(text.trim()) ?? refuse('Give milliseconds, such as 250, or seconds, such as 2s.')
  return Math.round(Number(amount) * (unit === 's' ? 1000 : 1))
}

export function delayRange(text: string): [number, number] {
  const [first = '', second = first, ...more] = text.split(/-|\.\./)
  // In "1-2s" the unit is for both.
  const range: [number, number] = [
    milliseconds(/\d$/.test(first) && /\ds$/.test(second) ? `${first}s` : first),
    milliseconds(second),
  ]
  return more.length === 0 && range[0] <= range[1]
    ? range
    : refuse('Give a range with the least first, such as 100-500.')
}

/** For a flag that may be repeated, or hold several values with commas between. */
export function list(text: string, previous: string[] = []): string[] {
  return [
    ...previous,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ]
}

export const repeated = (text: string, previous: string[] = []): string[] => [...previous, text]

export function origins(text: string, previous: string[] = []): string[] {
  const parsed = list(text).map((item) =>
    /^https?:\/\//.test(item) && URL.canParse(item)
      ? new URL(item).origin
      : refuse('Give an origin such as http://localhost:5173.'),
  )
  return [...previous, ...parsed]
}

/** `Name: value`, repeatable. */
export function headers(text: string, previous: [string, string][] = []): [string, string][] {
  const [, name = '', value = ''] =
    /^([\w!#$%&'*+.^`|~-]+):\s*([\t\x20-\x7e]*)$/.exec(text) ?? refuse('Write a header as "Name: value", in ASCII.')
  return [...previous, [name, value]]
}

/** `body-size=20MB,delay=120s`, repeatable. */
export function limits(text: string, previous: Partial<Limits> = {}): Partial<Limits> {
  const names = Object.keys(DEFAULT_LIMITS)
  const entries = list(text).map((assignment) => {
    const [written = '', amount = ''] = assignment.split('=')
    const name =
      names.find((known) => limitFlagName(known) === limitFlagName(written)) ??
      refuse(didYouMean(written, names.map(limitFlagName), `The limits are ${names.map(limitFlagName).join(', ')}.`))
    if (name === 'delay') return [name, milliseconds(amount)]
    return [name, name.endsWith('Size') ? size(amount) : wholeNumber(amount)]
  })
  return { ...previous, ...(Object.fromEntries(entries) as Partial<Limits>) }
}
