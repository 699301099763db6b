/** JSON in UTF-8, made a piece at a time: as one string, a large value may not fit in the heap beside its data. */

const PIECE_LENGTH = 256 * 1024

/** Each value `levels` deep is stringified in one piece. Above that level, no member may be undefined. */
export function jsonBytes(
  root: unknown,
  levels: number,
  stringify: (value: unknown) => string = JSON.stringify,
): Buffer {
  const pieces: Buffer[] = []
  let pending = ''
  const write = (value: unknown, depth: number): void => {
    if (depth === levels || typeof value !== 'object' || value === null) pending += stringify(value)
    else {
      const keys = Array.isArray(value) ? undefined : Object.keys(value)
      pending += keys ? '{' : '['
      for (const [index, member] of Object.values(value).entries()) {
        pending += (index > 0 ? ',' : '') + (keys ? `${JSON.stringify(keys[index])}:` : '')
        write(member, depth + 1)
      }
      pending += keys ? '}' : ']'
    }
    if (pending.length < PIECE_LENGTH) return
    pieces.push(Buffer.from(pending))
    pending = ''
  }
  write(root, 0)
  return Buffer.concat([...pieces, Buffer.from(pending)])
}
