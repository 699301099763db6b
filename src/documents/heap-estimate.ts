/** A rule of thumb for the heap that a text needs once it is parsed. A heap that runs out ends the process. */
import { SpecimenError } from '../core/diagnostic.js'
import { heapLimit, MORE_HEAP } from '../core/heap.js'

/**
 * Each delimiter stands for about one value. Large public descriptions take these many bytes of heap for each.
 * YAML takes more because js-yaml holds all its parser events beside the data.
 */
const SYNTAXES = {
  json: { delimiters: ',[{', bytesEach: 100 },
  yaml: { delimiters: ',[{\n', bytesEach: 320 },
}

export function countDelimiters(text: string, syntax: keyof typeof SYNTAXES): number {
  let count = 0
  for (const delimiter of SYNTAXES[syntax].delimiters)
    for (let at = text.indexOf(delimiter); at !== -1; at = text.indexOf(delimiter, at + 1)) count++
  return count
}

export const estimateHeap = (text: string, syntax: keyof typeof SYNTAXES): number =>
  text.length + countDelimiters(text, syntax) * SYNTAXES[syntax].bytesEach

export function requireHeap(file: string, bytes: number): void {
  if (bytes <= heapLimit()) return
  const cause = `The document needs about ${Math.ceil(bytes / 2 ** 20)} MB, which the heap has no room for.`
  throw new SpecimenError({ file, code: 'too-costly', cause, remedy: `Make it smaller, or ${MORE_HEAP}.` })
}

/** The loaded version is served until the next one is ready, so the heap holds both. */
export function requireHeapForReload({ name, heapEstimate }: { name: string; heapEstimate: number }): void {
  if (2 * heapEstimate <= heapLimit()) return
  const cause = 'The heap has no room for a second version of this document.'
  throw new SpecimenError({ file: name, code: 'too-costly', cause, remedy: `Restart Specimen, or ${MORE_HEAP}.` })
}
