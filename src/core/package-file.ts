/** Finds Specimen's own files. This module is two folders deep in src/, in dist/ and in the command's bundle alike. */
export const packageFile = (path: string): URL => new URL(`../../${path}`, import.meta.url)
