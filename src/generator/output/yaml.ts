/** Writes YAML. A large value goes in pieces, since the library needs some twenty times a text's size in memory. */
import type { stringify } from 'yaml'
import { isContainer, objectOf, type Json, type JsonObject } from '../../core/json.js'
import type { LongIntegers } from '../../core/long-integers.js'
import { onDemand } from '../../core/on-demand.js'
import { roughAmountOf, type Counted } from '../../core/size.js'

const yaml = onDemand<{ stringify: typeof stringify }>('yaml')

const PIECE_SIZE = 200_000

/** Strings such as `no` and `2026-01-01` are quoted, which readers of YAML 1.1 need. */
function whole(value: Json, longIntegers: LongIntegers): string {
  const exact = (_key: unknown, member: unknown): unknown =>
    typeof member === 'number' && longIntegers.text(member) !== String(member)
      ? BigInt(longIntegers.text(member))
      : member
  return yaml().stringify(value, exact, { aliasDuplicateObjects: false, compat: 'yaml-1.1', lineWidth: 0 })
}

function approximateSize(value: Json): number {
  const { values, size } = roughAmountOf(value)
  return size + 10 * values
}

const indented = (text: string, indent: string): string => text.replace(/(?<=^|\n)(?=[^\n])/g, indent)

function inPieces(value: Json[] | JsonObject, longIntegers: LongIntegers, indent: string, counted: Counted): string {
  const isList = Array.isArray(value)
  const textOf = (entries: [string, Json][]): string =>
    indented(whole(isList ? entries.map(([, item]) => item) : objectOf(entries), longIntegers), indent)
  const pieces: string[] = []
  let [waiting, weight]: [[string, Json][], number] = [[], 0]
  const flush = (): void => {
    if (waiting.length > 0) pieces.push(counted(textOf(waiting)))
    ;[waiting, weight] = [[], 0]
  }
  for (const [key, member] of Object.entries(value)) {
    const own = approximateSize(member)
    if (weight + own > PIECE_SIZE) flush()
    if (own > PIECE_SIZE && isContainer(member)) {
      // The dash or the key, as the library writes it, and the member's lines below.
      pieces.push(textOf([[key, 0]]).replace(/ 0\n$/, '\n'), inPieces(member, longIntegers, `${indent}  `, counted))
    } else {
      waiting.push([key, member])
      weight += own
    }
  }
  flush()
  return pieces.join('')
}

export const toYaml = (value: Json, longIntegers: LongIntegers, counted: Counted = (piece) => piece): string =>
  isContainer(value) && approximateSize(value) > PIECE_SIZE
    ? inPieces(value, longIntegers, '', counted)
    : whole(value, longIntegers)
