import { readFileSync } from 'node:fs'

/** Finds Specimen's own files. This module is two folders deep in src/, in dist/ and in the command's bundle alike. */
export const packageFile = (path: string): URL => new URL(`../../${path}`, import.meta.url)

interface Manifest {
  version: string
  engines: { node: string }
}

export const readManifest = (): Manifest => JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as Manifest
