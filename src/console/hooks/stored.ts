/** State that outlives a reload. */
import { useState } from 'preact/hooks'

type Area = 'localStorage' | 'sessionStorage'

/** A longer value is not stored, to leave room in the browser's quota for the others. */
const MAX_LENGTH = 500_000

/** The storage area, or undefined where the browser's settings forbid it. A value then lasts until the next reload. */
function storageOf(area: Area): Storage | undefined {
  try {
    return window[area]
  } catch {
    return undefined
  }
}

export function useStored(area: Area, name: string): [string | undefined, (value: string | undefined) => void] {
  const key = `specimen.${name}`
  const [value, setValue] = useState(() => storageOf(area)?.getItem(key) ?? undefined)
  function store(next: string | undefined): void {
    setValue(next)
    storageOf(area)?.removeItem(key)
    try {
      if (next !== undefined && next.length <= MAX_LENGTH) storageOf(area)?.setItem(key, next)
    } catch (error) {
      // A value that does not fit in the quota lasts only while its view is open.
      if (!(error instanceof DOMException && error.name === 'QuotaExceededError')) throw error
    }
  }
  return [value, store]
}
