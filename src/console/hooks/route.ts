/** The current view is kept in the URL's fragment, so that links and the back button work under any root. */
import { useEffect, useState } from 'preact/hooks'
import { percentDecode } from '../../core/pointer.js'

export interface HashRoute {
  segments: string[]
  params: URLSearchParams
}

function currentRoute(): HashRoute {
  const [, path = '', query] = /^#?([^?]*)(.*)$/s.exec(location.hash) ?? []
  return { segments: path.split('/').filter(Boolean).map(percentDecode), params: new URLSearchParams(query) }
}

export function hrefTo(segments: string[], params: Record<string, string> = {}): string {
  const query = String(new URLSearchParams(params)).replaceAll('%2F', '/')
  return `#/${segments.map(encodeURIComponent).join('/')}${query && `?${query}`}`
}

export function useRoute(): HashRoute {
  const [route, setRoute] = useState(currentRoute)
  useEffect(() => {
    const update = (): void => setRoute(currentRoute())
    update()
    addEventListener('hashchange', update)
    return () => removeEventListener('hashchange', update)
  }, [])
  return route
}
