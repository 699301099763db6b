/** How many bytes the parts of a value take as JSON text. */

const ESCAPED = /["\\]|[^ -\uffff]/

export function scalarSize(value: string | number | boolean | null): number {
  if (typeof value !== 'string') return String(value).length
  return ESCAPED.test(value) ? Buffer.byteLength(JSON.stringify(value)) : Buffer.byteLength(value) + 2
}

/** With its quotes and its colon. */
export const keySize = (key: string): number => Buffer.byteLength(key) + 3

/** The brackets and commas of an array or an object. */
export const punctuationSize = (members: number): number => Math.max(2, members + 1)
