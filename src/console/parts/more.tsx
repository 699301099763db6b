import type { VNode } from 'preact'
import { useState } from 'preact/hooks'

/** The start of a long list, and a button for more of it when there is more. */
export function useFirst<T>(items: T[], atFirst: number): [T[], VNode | undefined] {
  const [most, setMost] = useState(atFirst)
  const rest = items.length - most
  if (rest <= 0) return [items, undefined]
  return [
    items.slice(0, most),
    <div class="more">
      <button onClick={() => setMost(most * 3)}>Show more</button>
      <span class="muted">{rest.toLocaleString('en')} left</span>
    </div>,
  ]
}
