/** State that outlives a reload. */
import { useState } from 'preact/hooks'

type Area = 'localStorage' | 'sessionStorage'

/** Leaves room in the browser's quota for the other values. */
const LONGEST = 500_000

/** Undefined where the browser's settings forbid storage. The value then lasts until the next reload. */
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
      if (next !== undefined && next.length <= LONGEST) storageOf(area)?.setItem(key, next)
    } catch (error) {
      // What has no room lasts while its view is open.
      if (!(error instanceof DOMException && error.name === 'QuotaExceededError')) throw error
    }
  }
  return [value, store]
}
