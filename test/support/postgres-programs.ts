// Finds the installed PostgreSQL.
import { existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'

// Debian and Ubuntu keep the server's programs off PATH.
const DEBIAN_VERSIONS = '/usr/lib/postgresql'

/** The folder that holds `initdb` and `postgres`. */
export function postgresPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort((a, b) => b - a) : []
  const folder = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
  ].find((candidate) => ['initdb', 'postgres'].every((name) => existsSync(join(candidate, name))))
  if (!folder)
    throw new Error(
      'PostgreSQL is not installed. Run "apt-get install postgresql" or "brew install postgresql", or put the folder of initdb on PATH.',
    )
  return folder
}

/** Vitest's global set-up, so that a run without PostgreSQL fails once and not in every file. */
export function setup() {
  postgresPrograms()
}
