/** Makes a test for texts that contain every word of the search, in any case and any order. */
export function searchFilter(search: string): (text: string) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean)
  return (text) => words.every((word) => text.toLowerCase().includes(word))
}
