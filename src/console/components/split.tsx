/** A list beside the detail of its chosen item. A narrow window shows one of the two at a time. */
import type { ComponentChildren, VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { Icon } from './icon.js'

interface Props {
  /** What the list holds, such as "Operations". */
  name: string
  tools: ComponentChildren
  list: ComponentChildren
  /** The key of the chosen item, if there is one. */
  chosen?: string
  listHref: string
  /** Whether the list is narrow, as suits short names. */
  isSlim?: boolean
  children: ComponentChildren
}

const itemsOf = (side: HTMLElement | null): HTMLElement[] => [
  ...(side?.querySelectorAll<HTMLElement>('[data-item]') ?? []),
]

export function Split({ name, tools, list, chosen, listHref, isSlim, children }: Props): VNode {
  const side = useRef<HTMLElement>(null)
  const detail = useRef<HTMLDivElement>(null)

  // Only one row is a tab stop, so that Tab skips a long list. The arrow keys move within it.
  useEffect(() => {
    const items = itemsOf(side.current)
    const stop = items.find((item) => item.ariaCurrent === 'true') ?? items[0]
    for (const item of items) item.tabIndex = item === stop ? 0 : -1
  })
  useEffect(() => {
    detail.current?.scrollTo(0, 0)
    side.current?.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' })
    if (side.current?.offsetParent === null) detail.current?.focus()
  }, [chosen])

  function onKeyDown(event: KeyboardEvent): void {
    const items = itemsOf(side.current)
    const at = items.indexOf(event.target as HTMLElement)
    const ends = at === -1 ? {} : { Home: 0, End: items.length - 1 }
    const steps: Record<string, number | undefined> = { ArrowDown: at + 1, ArrowUp: at - 1, ...ends }
    const next = items[steps[event.key] ?? -1]
    if (!next) return
    event.preventDefault()
    next.focus()
  }

  return (
    <div class={isSlim ? 'split slim' : 'split'} data-shows={chosen === undefined ? 'list' : 'detail'}>
      <section class="side" ref={side} aria-label={name} onKeyDown={onKeyDown}>
        <div class="tools stack tight">{tools}</div>
        <div class="list">{list}</div>
      </section>
      <div class="detail" ref={detail} tabIndex={-1}>
        <a class="back" href={listHref}>
          <Icon name="back" />
          All {name.toLowerCase()}
        </a>
        {children}
      </div>
    </div>
  )
}
