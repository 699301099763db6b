/** Patterns as Java, .NET and Python write them. Without the `u` flag, JavaScript would read `\A` or `\p{Alpha}` as letters. */

const FOREIGN = /\\[AzZ]|\\[pP]\{|\(\?P</
/** An escape, with the dash after a class of characters, which is no range. */
const TOKEN = /\\([pP])\{(?:Is)?([^}]*)\}(-?)|\\([wdsWDS])-|\\(.)|\(\?P</gs

const ANCHORS: Partial<Record<string, string>> = { A: '^', z: '$', Z: '$' }
/** Java's names, as ranges. */
const POSIX_CLASSES = new Map([
  ['Lower', 'a-z'],
  ['Upper', 'A-Z'],
  ['Alpha', 'a-zA-Z'],
  ['Digit', '0-9'],
  ['Alnum', 'a-zA-Z0-9'],
  ['XDigit', '0-9a-fA-F'],
  ['Punct', '!-\\/:-@\\[-`{-~'],
  ['Graph', '!-~'],
  ['Print', ' -~'],
  ['Blank', ' \\t'],
  ['Space', ' \\t-\\r'],
  ['Cntrl', '\\x00-\\x1f\\x7f'],
])
const DASH = '\\x2d'

const isWithinClass = (before: string): boolean => /\[[^\]]*$/.test(before.replace(/\\./gs, ''))

function propertyClass(letter: string, name: string, isWithin: boolean): string {
  const ranges = POSIX_CLASSES.get(name)
  if (ranges !== undefined && !isWithin) return `[${letter === 'P' ? '^' : ''}${ranges}]`
  if (ranges !== undefined && letter === 'p') return ranges
  return `\\${letter}{${/^(Latin|Greek|Cyrillic|Han|Hiragana|Katakana|Hangul|Arabic|Hebrew|Thai)$/.test(name) ? 'sc=' : ''}${name}}`
}

/** The pattern in JavaScript's syntax, for the `u` flag. Undefined if it has nothing of another dialect in it. */
export function translated(source: string): string | undefined {
  if (!FOREIGN.test(source.replaceAll('\\\\', ''))) return undefined
  return source.replace(TOKEN, (token, ...groups: unknown[]) => {
    const [letter, name = '', dash, shorthand, escaped] = groups as (string | undefined)[]
    const offset = groups[5] as number
    if (letter) return propertyClass(letter, name, isWithinClass(source.slice(0, offset))) + (dash ? DASH : '')
    if (shorthand) return `\\${shorthand}${DASH}`
    if (escaped === undefined) return '(?<'
    // The `u` flag allows a backslash only before what would otherwise be syntax.
    return ANCHORS[escaped] ?? (/[a-z\d]/i.test(escaped) ? token : `\\u{${escaped.charCodeAt(0).toString(16)}}`)
  })
}
