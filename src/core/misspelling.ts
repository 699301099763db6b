/** Tells a misspelt name from one that is merely unknown, where unknown names are allowed. */
import { distance } from 'fastest-levenshtein'

const bare = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '')
const letters = (name: string): string => [...name].sort().join('')

/** Short words are an edit or two from many others. */
function isTypo(written: string, name: string): boolean {
  const allowed = name.length < 4 ? 0 : name.length < 9 ? 1 : 2
  const edits = distance(written, name)
  return edits <= allowed || (edits === 2 && letters(written) === letters(name))
}

/** The name that `written` was surely meant to be. Undefined when it is one of them, or like none. */
export function misspeltName(written: string, names: readonly string[]): string | undefined {
  if (names.includes(written)) return undefined
  const text = bare(written)
  return names
    .filter((name) => isTypo(text, bare(name)))
    .sort((a, b) => distance(text, bare(a)) - distance(text, bare(b)))[0]
}
